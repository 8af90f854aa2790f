// Time to a given standard error on the Asian. The engine's is measured; the slower methods' are extrapolated.
import { quantLib } from './peers/compiled.mjs';
import { enginePricer, JOBS } from './support/jobs.mjs';
import { atLeast, checkAgreement, fail, format, heading, note, report, reportMissing } from './support/report.mjs';
import { interleave, isQuick } from './support/rounds.mjs';
import { estimateFromSums, mean, median, ratios } from './support/statistics.mjs';

const TOLERANCE = isQuick ? 5e-4 : 1e-4;
const ROUNDS = isQuick ? 2 : 3;
/** QuantLib's error is the scatter of its runs, so it makes several in a round. */
const SHIFTS_A_ROUND = 6;
const QUANTLIB_PATHS = isQuick ? 512 : 4096;

const extrapolate = (seconds, error, power) => seconds.map((each) => each * (error / TOLERANCE) ** power);

/** The targets hold for 1e-4 alone. */
const target = (ratio) => (isQuick ? undefined : atLeast(ratio));

const severalShifts = (pricer) => async (paths, seed) => {
  const runs = [];
  for (let i = 0; i < SHIFTS_A_ROUND; i++) runs.push(await pricer(paths, seed * SHIFTS_A_ROUND + i));
  return { seconds: median(runs.map(({ seconds }) => seconds)), estimates: runs.flatMap(({ estimates }) => estimates) };
};

function reportPlain(ours, plain) {
  const error = mean(plain.runs.map(({ estimates }) => estimates[0].standardError));
  const seconds = extrapolate(plain.seconds, error, 2);
  report('our plain estimator, EXTRAPOLATED', seconds, 's');
  note(`  from an error of ${format(error)} on ${format(plain.paths)} paths, falling as 1/√paths`);
  report('against our plain estimator', ratios(seconds, ours.seconds), '× as fast', target(3000));
  checkAgreement('our plain estimator', ours.estimates, plain.estimates);
}

function reportQuantLib(ours, theirs) {
  const prices = theirs.runs.flatMap(({ estimates }) => estimates.map(({ price }) => price));
  const shifts = prices.length;
  const squares = prices.map((price) => price ** 2);
  const pooled = estimateFromSums(shifts * mean(prices), shifts * mean(squares), shifts);
  const error = pooled.standardError * Math.sqrt(shifts);
  const [seconds, leastSeconds] = [2, 1].map((power) => extrapolate(theirs.seconds, error, power));
  report('QuantLib: Sobol, bridge and control, EXTRAPOLATED', seconds, 's');
  note(
    `  from a scatter of ${format(error)} among ${shifts} shifted runs of ${theirs.paths} paths, falling as 1/√paths`,
  );
  report('against QuantLib', ratios(seconds, ours.seconds), '× as fast', target(30));
  report("  if its error fell as 1/paths, Sobol's best case", ratios(leastSeconds, ours.seconds), '× as fast');
  checkAgreement('QuantLib', ours.estimates, [pooled]);
}

export async function run({ engine }) {
  heading(`accuracy: time to a standard error of ${TOLERANCE.toExponential()} on the 252-step Asian`);
  const peer = await quantLib();
  if (peer.missing) reportMissing(peer);
  const toTolerance = async (_, seed) => {
    const result = await engine.price({ ...JOBS.asian, simulation: { sampler: 'sobol', tolerance: TOLERANCE, seed } });
    return { estimates: [result], result };
  };
  const entries = [{ pricer: toTolerance, paths: Infinity }, { pricer: enginePricer(engine, JOBS.asian) }];
  if (!peer.missing) entries.push({ pricer: severalShifts(peer.pricers.sobolAsian), paths: QUANTLIB_PATHS });
  const [ours, plain, theirs] = await interleave(entries, ROUNDS);

  const results = ours.runs.map(({ result }) => result);
  const short = results.find(({ standardError }) => !(standardError <= TOLERANCE));
  if (short) fail(`the engine stopped at an error of ${format(short.standardError)}`);
  report('montegpu with Sobol and a tolerance, measured', ours.seconds, 's');
  note(`  on ${format(median(results.map(({ paths }) => paths)))} paths; controls: ${results[0].controls.join(', ')}`);
  reportPlain(ours, plain);
  if (theirs) reportQuantLib(ours, theirs);
}
