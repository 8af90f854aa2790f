import { enginePricer, JOBS } from './jobs.mjs';
import { checkAgreement, format, report } from './report.mjs';
import { interleave } from './rounds.mjs';
import { median, ratios } from './statistics.mjs';

/** Times the engine and each `{name, pricers, targets?}` that can do `work`, and checks their prices against ours. */
export async function race(engine, work, peers) {
  const able = peers.filter(({ pricers }) => pricers?.[work]);
  const pricers = [enginePricer(engine, JOBS[work]), ...able.map((peer) => peer.pricers[work])];
  const [ours, ...theirs] = await interleave(pricers.map((pricer) => ({ pricer })));
  const millionsOfSteps = (pathsASecond) => (pathsASecond * ours.runs[0].result.steps) / 1e6;
  report('montegpu', ours.speeds.map(millionsOfSteps), 'M path-steps/s');
  able.forEach(({ name, targets }, i) => {
    const label = `against ${name} (${format(millionsOfSteps(median(theirs[i].speeds)))} M/s)`;
    report(label, ratios(ours.speeds, theirs[i].speeds), '× as fast', targets?.[work]);
    checkAgreement(name, ours.estimates, theirs[i].estimates);
  });
}
