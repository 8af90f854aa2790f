// The time of a whole fit, against that of pricing one Asian option on a million paths on the same engine.
import { fileURLToPath } from 'node:url';
import { heston, readJobFile } from '../dist/node.js';

const ROUNDS = 3;
const asian = {
  curve: 0.05,
  model: { type: 'gbm', spot: 100, volatility: 0.2 },
  product: { type: 'asian', option: 'call', strike: 100, expiry: 1, fixings: 252 },
  simulation: { paths: 1_000_000 },
};

function hestonFit() {
  const truth = {
    variance: { initial: 0.04, meanReversion: 1.5, longRunMean: 0.06, volatility: 0.6 },
    correlation: -0.7,
  };
  const quotes = [0.25, 0.5, 1, 2, 3].flatMap((expiry) =>
    [75, 80, 85, 90, 95, 100, 105, 110, 115, 120].map((strike) => {
      const terms = { option: strike < 100 ? 'put' : 'call', strike, expiry };
      const discount = Math.exp(-0.05 * expiry);
      return {
        product: { type: 'vanilla', ...terms },
        price: heston({ ...terms, ...truth, forward: 100 / discount, discount }),
      };
    }),
  );
  const variance = { initial: 0.1, meanReversion: 0.5, longRunMean: 0.1, volatility: 0.2 };
  return {
    curve: 0.05,
    model: { type: 'heston', spot: 100, variance, correlation: 0 },
    fit: ['variance', 'correlation'],
    quotes,
  };
}

async function timed(work) {
  const started = performance.now();
  const result = await work();
  return { ms: performance.now() - started, result };
}

export async function run({ engine }) {
  const caps = fileURLToPath(new URL('../examples/calibration/caps-1995-hull-white.json', import.meta.url));
  const [capJob, hestonJob] = [await readJobFile(caps), hestonFit()];
  const tasks = [() => engine.price(asian), () => engine.calibrate(capJob), () => engine.calibrate(hestonJob)];
  // The tasks take turns, so that a busy machine slows them alike; each is given its quickest round.
  const best = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [i, task] of tasks.entries()) {
      const outcome = await timed(task);
      if (!(best[i]?.ms < outcome.ms)) best[i] = outcome;
    }
  }
  const { adapter } = engine;
  const device = adapter ? `${adapter.name}${adapter.software ? ', a software adapter' : ''}` : 'the CPU reference';
  const [unit, ...fits] = best;
  console.log(
    `Calibration, against one Asian of 1,000,000 paths and 252 fixings: ${unit.ms.toFixed(0)} ms on ${device}`,
  );
  for (const [i, name] of ['Hull-White to 13 caps', 'Heston to 50 options'].entries()) {
    const { ms, result } = fits[i];
    if (!result.converged) throw new Error(`${name} did not converge: ${result.reason}`);
    const ratio = (ms / unit.ms).toPrecision(2);
    console.log(`  ${name}: ${ratio} Asians (${ms.toFixed(0)} ms, ${result.evaluations} evaluations)`);
  }
}
