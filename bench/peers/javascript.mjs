// Plain loops on one core, in f64.
import seedrandom from 'seedrandom';
import { estimateFromSums } from '../support/statistics.mjs';
import { book, cap, gbm, heston, hjm } from './constants.mjs';

/** Marsaglia's polar method, which needs no sine or cosine. It fills an even number of places. */
function fillNormals(random, normals) {
  for (let i = 0; i < normals.length; ) {
    const x = 2 * random() - 1;
    const y = 2 * random() - 1;
    const square = x * x + y * y;
    if (square >= 1 || square === 0) continue;
    const scale = Math.sqrt((-2 * Math.log(square)) / square);
    normals[i++] = x * scale;
    normals[i++] = y * scale;
  }
}

function average(normals) {
  const { drift, deviation, steps, spot } = gbm;
  let logReturn = 0;
  let sum = 0;
  for (let step = 0; step < steps; step++) {
    logReturn += drift + deviation * normals[step];
    sum += Math.exp(logReturn);
  }
  return (spot * sum) / steps;
}

const callPayoff = (value, strike = gbm.strike) => gbm.discount * Math.max(value - strike, 0);

function barrier(normals) {
  const { drift, deviation, steps, logBarrier } = gbm;
  let logReturn = 0;
  for (let step = 0; step < steps; step++) {
    logReturn += drift + deviation * normals[step];
    if (logReturn <= logBarrier) return 0;
  }
  return callPayoff(gbm.spot * Math.exp(logReturn));
}

function lookback(normals) {
  const { drift, deviation, steps } = gbm;
  let logReturn = 0;
  let lowest = Infinity;
  for (let step = 0; step < steps; step++) {
    logReturn += drift + deviation * normals[step];
    if (logReturn < lowest) lowest = logReturn;
  }
  return gbm.discount * gbm.spot * (Math.exp(logReturn) - Math.exp(lowest));
}

function hestonCall(normals, random) {
  const { meanBase, decay, spreadBase, spreadSlope, drift, weightBefore, weightAfter, ownShare } = heston;
  let logReturn = 0;
  let variance = heston.initial;
  for (let step = 0; step < gbm.steps; step++) {
    const before = variance;
    const mean = meanBase + decay * before;
    const psi = (spreadBase + spreadSlope * before) / (mean * mean);
    if (psi <= 1.5) {
      const inverse = 2 / psi;
      const centreSquared = inverse - 1 + Math.sqrt(inverse * (inverse - 1));
      const root = Math.sqrt(centreSquared) + normals[2 * step];
      variance = (mean * root * root) / (1 + centreSquared);
    } else variance = 0.5 * mean * (psi + 1) * Math.max(-Math.log(0.5 * (psi + 1) * (1 - random())), 0);
    logReturn += drift + weightBefore * before + weightAfter * variance;
    logReturn += Math.sqrt(ownShare * (before + variance)) * normals[2 * step + 1];
  }
  return callPayoff(gbm.spot * Math.exp(logReturn));
}

function hullWhiteCap(normals) {
  const { caplets, decay, deviation, startLevel, startSlope, endLevel, endSlope } = cap;
  let state = 0;
  let sum = 0;
  for (let i = 0; i < caplets; i++) {
    state = decay * state + deviation * normals[i];
    sum += Math.max(startLevel[i] * Math.exp(startSlope[i] * state) - endLevel[i] * Math.exp(endSlope[i] * state), 0);
  }
  return sum;
}

const curve = new Float64Array(hjm.forwards);

function hjmRateOption(normals) {
  const { forwards, highest, first, second, third } = hjm;
  curve.fill(hjm.initial);
  let accrued = 0;
  for (let step = 0; step < forwards - 1; step++) {
    let x = normals[3 * step];
    let y = normals[3 * step + 1];
    let z = normals[3 * step + 2];
    accrued += curve[step];
    for (let j = step + 1; j < forwards; j++) {
      const level = Math.min(Math.max(curve[j], 0), highest);
      const a = level * first[j - step];
      const b = level * second[j - step];
      const c = level * third[j - step];
      curve[j] += a * (x + 0.5 * a) + b * (y + 0.5 * b) + c * (z + 0.5 * c);
      x += a;
      y += b;
      z += c;
    }
  }
  return Math.exp(-accrued) * Math.max(Math.expm1(curve[forwards - 1]) / hjm.period - hjm.strike, 0);
}

function plainLoops(name, generatorFor) {
  /** With `strikes`, each is a call on the path's value. */
  const pricer = (normalCount, pathValue, strikes) => (paths, seed) => {
    const random = generatorFor(seed);
    const normals = new Float64Array(normalCount + (normalCount % 2));
    const sums = new Float64Array(strikes?.length ?? 1);
    const squares = new Float64Array(sums.length);
    for (let path = 0; path < paths; path++) {
      fillNormals(random, normals);
      const value = pathValue(normals, random);
      for (let i = 0; i < sums.length; i++) {
        const payoff = strikes ? callPayoff(value, strikes[i]) : value;
        sums[i] += payoff;
        squares[i] += payoff * payoff;
      }
    }
    return { estimates: Array.from(sums, (sum, i) => estimateFromSums(sum, squares[i], paths)) };
  };
  const pricers = {
    asian: pricer(gbm.steps, average, [gbm.strike]),
    barrier: pricer(gbm.steps, barrier),
    lookback: pricer(gbm.steps, lookback),
    heston: pricer(2 * gbm.steps, hestonCall),
    hullWhite: pricer(cap.caplets, hullWhiteCap),
    hjm: pricer(3 * (hjm.forwards - 1), hjmRateOption),
    book: pricer(gbm.steps, average, book.strikes),
  };
  return { name, pricers };
}

/** Alea is the fastest of seedrandom's generators. */
export const seededJavaScript = plainLoops('JavaScript, seedrandom', (seed) => seedrandom.alea(String(seed)));
export const unseededJavaScript = plainLoops('JavaScript, Math.random', () => Math.random);
