// Each model's speed as a share of the GBM Asian's, measured in the same rounds.
import { gbm } from './peers/constants.mjs';
import { enginePricer, hjmJob, JOBS } from './support/jobs.mjs';
import { atLeast, atMost, checkAgreement, fail, format, heading, report } from './support/report.mjs';
import { interleave } from './support/rounds.mjs';
import { median, ratios } from './support/statistics.mjs';

const { spot, strike, steps } = gbm;

const scriptedAsian = {
  ...JOBS.asian,
  product: {
    type: 'script',
    variables: { sum: 0 },
    events: [
      { times: { start: 0, end: 1, count: steps }, do: 'sum = sum + spot' },
      { times: [1], do: `pay(max(sum / ${steps} - ${strike}, 0))` },
    ],
  },
};

const localVolatility = {
  times: [0.25, 0.5, 1],
  spots: [60, 80, 100, 120, 150],
  values: [
    [0.34, 0.26, 0.2, 0.18, 0.19],
    [0.32, 0.25, 0.2, 0.18, 0.18],
    [0.3, 0.24, 0.2, 0.19, 0.18],
  ],
};

const assetAsian = (model) => ({ ...JOBS.asian, model });
/** Daily fixings make even an exact model take every step. */
const rateAsian = (model) => ({ curve: 0.05, model, product: { ...JOBS.asian.product, strike: 0.05 } });
const cir = { type: 'cir', initial: 0.05, meanReversion: 0.5, longRunMean: 0.05, volatility: 0.1, fitCurve: true };

const STEPPED = [
  { name: 'the same Asian as a script', job: scriptedAsian, target: atLeast(0.9) },
  { name: 'Heston by QE', job: assetAsian(JOBS.heston.model), target: atLeast(0.18) },
  {
    name: 'local volatility table',
    job: assetAsian({ type: 'localVol', spot, localVolatility }),
    target: atLeast(0.2),
  },
  { name: 'Hull-White', job: rateAsian(JOBS.hullWhite.model), target: atLeast(0.35) },
  { name: 'CIR by QE', job: rateAsian(cir), target: atLeast(0.25) },
];

const GRIDS = [
  { forwards: 40, period: 1 / 4 },
  { forwards: 400, period: 1 / 40 },
];

const stepsOf = ({ runs }) => runs[0].result.steps;
const stepSpeeds = (timing) => timing.speeds.map((speed) => speed * stepsOf(timing));

/** One forward expires at each step, and is not counted after it. */
function updateSpeeds(timing, forwards) {
  const taken = stepsOf(timing);
  if (taken !== forwards - 1) fail(`HJM took ${taken} steps on ${forwards} forwards, so its updates are miscounted`);
  const updates = taken * forwards - (taken * (taken - 1)) / 2;
  return timing.speeds.map((speed) => speed * updates);
}

export async function run({ engine }) {
  heading('models: an Asian call with 252 fixings on each, and three-factor HJM with rate-dependent volatility');
  const jobs = [
    JOBS.asian,
    ...STEPPED.map(({ job }) => job),
    ...GRIDS.map((grid) => hjmJob(grid.forwards, grid.period)),
  ];
  const [asian, ...others] = await interleave(jobs.map((job) => ({ pricer: enginePricer(engine, job) })));
  const base = stepSpeeds(asian);
  const reportShare = (name, speeds, target) =>
    report(`${name} (${format(median(speeds) / 1e6)} M/s)`, ratios(speeds, base), "× GBM's steps/s", target);

  report(
    'GBM',
    base.map((speed) => speed / 1e6),
    'M path-steps/s',
  );
  for (const [i, { name, target }] of STEPPED.entries()) reportShare(name, stepSpeeds(others[i]), target);
  checkAgreement('the scripted Asian', asian.estimates, others[0].estimates);

  const [coarse, fine] = GRIDS.map(({ forwards }, i) => updateSpeeds(others[STEPPED.length + i], forwards));
  reportShare('HJM updates on 40 forwards', coarse, atLeast(0.65));
  reportShare('HJM updates on 400 forwards', fine);
  report('an update on 400 forwards, against one on 40', ratios(coarse, fine), '× the time', atMost(3));
}
