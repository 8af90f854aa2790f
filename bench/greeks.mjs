// What Greeks and early exercise cost.
import { quantLib } from './peers/compiled.mjs';
import { put } from './peers/constants.mjs';
import { enginePricer, JOBS } from './support/jobs.mjs';
import { atLeast, atMost, checkAgreement, format, heading, report, reportMissing } from './support/report.mjs';
import { interleave, isQuick, pathsForOneRun } from './support/rounds.mjs';
import { ratios } from './support/statistics.mjs';

const GREEKS = ['delta', 'gamma', 'vega', 'rho', 'theta'];
const PUT_PATHS = isQuick ? 8192 : 131_072;
/** Two regressions give two exercise rules, each a little short of the best. */
const EXERCISE_BIAS = 0.003;

async function reportGreeks(engine) {
  const pricer = enginePricer(engine, JOBS.asian);
  const paths = await pathsForOneRun(pricer);
  const [alone, withGreeks] = await interleave([
    { pricer, paths },
    { pricer: enginePricer(engine, { ...JOBS.asian, greeks: GREEKS }), paths },
  ]);
  report(
    'the Asian with five Greeks, against its price',
    ratios(withGreeks.seconds, alone.seconds),
    '× the time',
    atMost(6),
  );
  checkAgreement('the Asian with Greeks', alone.estimates, withGreeks.estimates);
}

async function reportPut(engine) {
  const peer = await quantLib();
  const pricers = [enginePricer(engine, JOBS.bermudanPut), ...(peer.missing ? [] : [peer.pricers.bermudanPut])];
  const [ours, theirs] = await interleave(pricers.map((pricer) => ({ pricer, paths: PUT_PATHS })));
  report(
    `a ${put.dates}-date put: ${format(PUT_PATHS)} paths, ${format(put.trainingPaths)} to train`,
    ours.seconds,
    's',
  );
  if (peer.missing) return reportMissing(peer);
  report("against QuantLib's MCAmericanEngine", ratios(theirs.seconds, ours.seconds), '× as fast', atLeast(30));
  checkAgreement(peer.name, ours.estimates, theirs.estimates, EXERCISE_BIAS);
}

export async function run({ engine }) {
  heading('greeks: sensitivities and early exercise');
  await reportGreeks(engine);
  await reportPut(engine);
}
