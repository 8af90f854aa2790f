// Interleaved timing. A pricer is `(paths, seed) => {estimates, seconds?}`; without `seconds`, its whole call is timed.
import { pool } from './statistics.mjs';

/** `--quick` shows that every measurement works; its figures are rough. */
export const isQuick = process.argv.includes('--quick');
export const ROUNDS = isQuick ? 2 : 5;

const SECONDS_A_RUN = isQuick ? 0.08 : 0.25;
const PATH_MULTIPLE = 256;

export async function timed(pricer, paths, seed) {
  const start = performance.now();
  const outcome = await pricer(paths, seed);
  return { seconds: (performance.now() - start) / 1000, ...outcome };
}

/** The paths that fill one run. Pricers differ a thousandfold in speed, so one count cannot suit them all. */
export async function pathsForOneRun(pricer) {
  // The first run at a new size may compile or allocate something.
  const secondsFor = async (paths) =>
    Math.min((await timed(pricer, paths, 1)).seconds, (await timed(pricer, paths, 1)).seconds);
  const least = await secondsFor(PATH_MULTIPLE);
  let paths = 4 * PATH_MULTIPLE;
  let seconds = await secondsFor(paths);
  // A call's fixed cost, such as setting up a book, must not pass for slow paths: such a pricer gets longer runs.
  const overhead = Math.min(least, least - (seconds - least) / 3);
  const wanted = Math.min(Math.max(SECONDS_A_RUN, 15 * overhead), 4 * SECONDS_A_RUN);
  while (seconds < wanted / 4) {
    paths *= 4;
    seconds = await secondsFor(paths);
  }
  return PATH_MULTIPLE * Math.ceil((paths * wanted) / seconds / PATH_MULTIPLE);
}

/**
 * Warms up each `{pricer, paths?}`, then runs them in turn, round after round, with a new seed each round.
 * Gives each one's seconds and paths a second by round, and its estimates pooled over the rounds.
 */
export async function interleave(entries, rounds = ROUNDS) {
  const sized = [];
  for (const { pricer, paths } of entries) {
    if (paths) await pricer(paths, 1);
    sized.push({ pricer, paths: paths ?? (await pathsForOneRun(pricer)), runs: [] });
  }
  for (let round = 0; round < rounds; round++) {
    for (const { pricer, paths, runs } of round % 2 ? sized.toReversed() : sized)
      runs.push(await timed(pricer, paths, round + 2));
  }
  return sized.map(({ paths, runs }) => ({
    paths,
    runs,
    seconds: runs.map(({ seconds }) => seconds),
    speeds: runs.map(({ seconds }) => paths / seconds),
    estimates: runs[0].estimates.map((_, i) => pool(runs.map(({ estimates }) => estimates[i]))),
  }));
}
