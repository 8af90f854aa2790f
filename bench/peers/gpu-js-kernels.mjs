// The body of each gpu.js kernel, which returns one path's value. They are text, so that constants become literals
// and the HJM curve can live in named variables: gpu.js has no local arrays.
import { cap, gbm, heston, hjm } from './constants.mjs';

const repeat = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');
const real = (value) => `(${value.toFixed(12)})`;

/** Box-Muller. Both normals are used. */
const DECLARE_PAIR = 'let radius = 0.5; let angle = 0.5;';
const DRAW_PAIR = `radius = Math.sqrt(Math.abs(2 * Math.log(1 - Math.random()))); angle = ${2 * Math.PI} * Math.random();`;
const NORMALS = ['radius * Math.cos(angle)', 'radius * Math.sin(angle)'];

const callPayoff = (value) => `${real(gbm.discount)} * Math.max(${value} - ${gbm.strike}, 0)`;
const LAST_SPOT = `${gbm.spot} * Math.exp(logReturn)`;

const gbmWalk = (observe) => `
  ${DECLARE_PAIR}
  let logReturn = 0;
  for (let pair = 0; pair < ${gbm.steps / 2}; pair++) {
    ${DRAW_PAIR}
    ${repeat(2, (i) => `logReturn += ${real(gbm.drift)} + ${real(gbm.deviation)} * ${NORMALS[i]}; ${observe}`)}
  }`;
const WALK_TO_SUM = `let sum = 0; ${gbmWalk('sum += Math.exp(logReturn);')}`;
const WALK_TO_LOWEST = `let lowest = 1000.5; ${gbmWalk('lowest = Math.min(lowest, logReturn);')}`;
const AVERAGE = `${real(gbm.spot / gbm.steps)} * sum`;

const hestonCall = `
  ${DECLARE_PAIR}
  let logReturn = 0;
  let variance = ${real(heston.initial)};
  for (let step = 0; step < ${gbm.steps}; step++) {
    ${DRAW_PAIR}
    const before = variance;
    const mean = ${real(heston.meanBase)} + ${real(heston.decay)} * before;
    const psi = (${real(heston.spreadBase)} + ${real(heston.spreadSlope)} * before) / (mean * mean);
    if (psi <= 1.5) {
      const inverse = 2 / psi;
      const centreSquared = inverse - 1 + Math.sqrt(inverse * (inverse - 1));
      const root = Math.sqrt(centreSquared) + ${NORMALS[0]};
      variance = mean * root * root / (1 + centreSquared);
    } else {
      variance = 0.5 * mean * (psi + 1) * Math.max(-Math.log(0.5 * (psi + 1) * (1 - Math.random())), 0);
    }
    logReturn += ${real(heston.drift)} + ${real(heston.weightBefore)} * before + ${real(heston.weightAfter)} * variance
      + Math.sqrt(${real(heston.ownShare)} * (before + variance)) * ${NORMALS[1]};
  }
  return ${callPayoff(LAST_SPOT)};`;

const capletStep = (i) => `
  ${i % 2 === 0 ? DRAW_PAIR : ''}
  state = ${real(cap.decay)} * state + ${real(cap.deviation)} * ${NORMALS[i % 2]};
  sum += Math.max(${real(cap.startLevel[i])} * Math.exp(${real(cap.startSlope[i])} * state)
    - ${real(cap.endLevel[i])} * Math.exp(${real(cap.endSlope[i])} * state), 0);`;

/** Variable i is the forward i periods ahead, so each step moves the curve down a place. */
const forwardUpdate = (ahead) => `
  if (step < ${hjm.forwards - ahead}) {
    const level = Math.min(Math.max(forward${ahead}, 0), ${real(hjm.highest)});
    const a = level * ${real(hjm.first[ahead])};
    const b = level * ${real(hjm.second[ahead])};
    const c = level * ${real(hjm.third[ahead])};
    forward${ahead - 1} = forward${ahead} + a * (x + 0.5 * a) + b * (y + 0.5 * b) + c * (z + 0.5 * c);
    x += a; y += b; z += c;
  }`;

const hjmRateOption = `
  ${DECLARE_PAIR}
  ${repeat(hjm.forwards, (i) => `let forward${i} = ${real(hjm.initial)};`)}
  let accrued = 0;
  for (let step = 0; step < ${hjm.forwards - 1}; step++) {
    ${DRAW_PAIR} let x = ${NORMALS[0]}; let y = ${NORMALS[1]};
    ${DRAW_PAIR} let z = ${NORMALS[0]};
    accrued += forward0;
    ${repeat(hjm.forwards - 1, (i) => forwardUpdate(i + 1))}
  }
  return Math.exp(-accrued) * Math.max((Math.exp(forward0) - 1) / ${real(hjm.period)} - ${real(hjm.strike)}, 0);`;

export const KERNEL_BODIES = {
  asian: `${WALK_TO_SUM} return ${callPayoff(AVERAGE)};`,
  barrier: `${WALK_TO_LOWEST} if (lowest <= ${real(gbm.logBarrier)}) return 0; return ${callPayoff(LAST_SPOT)};`,
  lookback: `${WALK_TO_LOWEST} return ${real(gbm.discount * gbm.spot)} * (Math.exp(logReturn) - Math.exp(lowest));`,
  heston: hestonCall,
  hullWhite: `${DECLARE_PAIR} let state = 0; let sum = 0; ${repeat(cap.caplets, capletStep)} return sum;`,
  hjm: hjmRateOption,
  book: `${WALK_TO_SUM} return ${AVERAGE};`,
};
