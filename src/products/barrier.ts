import { barrier as closedForm } from '../analytic/barrier.js';
import {
  abs,
  add,
  and,
  divide,
  exp,
  less,
  max,
  min,
  multiply,
  positivePart,
  scale,
  select,
  sqrt,
  square,
  subtract,
  sum,
} from '../formula/arithmetic.js';
import { type Expr, HALF, known, literal, ONE, ZERO } from '../formula/expression.js';
import { assign } from '../formula/program.js';
import { invalid } from '../job/errors.js';
import type { ProductOf } from '../job/product-schema.js';
import { type Bends, nudged } from './bends.js';
import { type Contract, optionPayoff, type Underlying } from './contract.js';
import { constantMarket, offerUnderlyingControls, offerVanillaControl } from './controls.js';
import { type Bridge, FAR, follow, type Watch, watch } from './monitoring.js';

type Spec = ProductOf<'barrier'>;

interface Level {
  level: number;
  /** 1 for an upper barrier, −1 for a lower. */
  side: number;
}

const clearance = ({ level, side }: Level, value: Expr): Expr =>
  side > 0 ? subtract(known(level), value) : subtract(value, known(level));

const TINY = literal(1e-30);

function isInside(levels: Level[], value: Expr): Expr {
  return levels.reduce((inside: Expr, level) => and(inside, less(ZERO, clearance(level, value))), ONE);
}

/** The chance that a bridge touches no barrier: 1 − exp(−2ab/v) for one, and the nearest images for two. */
function survival(levels: Level[], { from, to, variance, skew }: Bridge, width: number): Expr {
  const v = max(variance, TINY);
  const image = (a: Expr, b: Expr, spread = v): Expr =>
    exp(divide(multiply(literal(-2), min(multiply(a, b), multiply(literal(40), spread))), spread));
  const ends = levels.map((level) => [from, to].map((value) => positivePart(clearance(level, value))));
  // The variance that counts is that halfway to the barrier, kept within a factor of two of the step's own.
  const onTheWay = ([a, b]: Expr[], { side }: Level): Expr =>
    skew === ZERO
      ? v
      : min(max(add(v, multiply(multiply(literal(side / 4), skew), add(a, b))), multiply(HALF, v)), add(v, v));
  let chance = subtract(ONE, sum(ends.map(([a, b], i) => image(a, b, onTheWay([a, b], levels[i])))));
  if (levels.length === 2) {
    const w = known(width);
    const move = min(max(subtract(to, from), known(-width)), w);
    const restored = add(image(w, add(w, move)), image(w, subtract(w, move)));
    const further = sum(ends.map(([a, b]) => image(add(a, w), add(b, w))));
    // The series needs more terms once a step's deviation passes the width, but by then next to no path survives.
    chance = multiply(less(v, known(width ** 2)), min(positivePart(add(chance, subtract(restored, further))), ONE));
  }
  return multiply(isInside(levels, to), chance);
}

/**
 * Where in its step a bridge that hits does so, on average: a/√v times Mills's ratio at (a + b)/√v, a and b being the ends'
 * distances from the barrier. The ratio is Boyd's approximation, good to about 1%.
 */
function shareOfStep(levels: Level[], { from, to, variance }: Bridge): Expr {
  const [starts, ends] = [from, to].map((value) => levels.map((level) => clearance(level, value)));
  const spans = starts.map((start, i) => add(positivePart(start), abs(ends[i])));
  // Of two barriers, the one hit is taken to be that with the shorter way there and back.
  const pick = ([first, second = first]: Expr[]): Expr =>
    select(less(spans[0], spans[spans.length - 1]), first, second);
  const span = pick(spans);
  const root = sqrt(add(square(span), multiply(literal(2 * Math.PI), variance)));
  return divide(
    multiply(literal(Math.PI), positivePart(pick(starts))),
    max(add(multiply(literal(Math.PI - 1), span), root), TINY),
  );
}

/** The chance, given the path's points, that no barrier has been touched; and today's value of 1 paid at the hit. */
function track(
  contract: Contract,
  monitor: Watch,
  { lower, upper }: Spec,
  paysAtHit: boolean,
): { alive: Expr; hit: Expr } {
  const { builder } = contract;
  return builder.shared(['barrier', ...monitor.key, lower, upper, paysAtHit], () => {
    const [low, high] = [lower, upper].map((level) => (level === undefined ? undefined : monitor.gauge.of(level)));
    const levels: Level[] = [];
    if (low !== undefined && low > -FAR) levels.push({ level: low, side: -1 });
    if (high !== undefined) levels.push({ level: high, side: 1 });
    const [alive, hit, kept, deflator] = [
      builder.variable(ONE),
      builder.variable(),
      builder.variable(),
      builder.variable(ONE),
    ];
    const update = (chance: Expr, deflatorAtHit: () => Expr) => [
      assign(kept, multiply(alive, chance)),
      ...(paysAtHit ? [assign(hit, add(hit, multiply(subtract(alive, kept), deflatorAtHit())))] : []),
      assign(alive, kept),
    ];
    if (levels.length === 0) return { alive, hit };
    follow(
      contract,
      monitor,
      (now, value) => update(isInside(levels, value), now.deflator),
      (now, bridge) => [
        ...update(survival(levels, bridge, (high ?? 0) - (low ?? 0)), () =>
          add(deflator, multiply(shareOfStep(levels, bridge), subtract(now.deflator(), deflator))),
        ),
        ...(paysAtHit ? [assign(deflator, now.deflator())] : []),
      ],
    );
    return { alive, hit };
  });
}

function noteBends(bends: Bends, monitor: Watch, { at }: Underlying, { lower, upper }: Spec): void {
  const { isContinuous } = monitor;
  bends.jumps = !isContinuous;
  // On a barrier, a price that is continuous has the slope of the inside; one that jumps has been touched.
  const outward = isContinuous ? 1 : -1;
  bends.kinks = { underlying: at, levels: [...nudged(lower, -outward), ...nudged(upper, outward)] };
  if (isContinuous) return;
  bends.first = monitor.firstAfterToday;
  bends.jumpsToday = monitor.includesToday;
}

/** An option that a touch of a barrier starts or ends. */
export function barrier(spec: Spec, contract: Contract): void {
  const {
    option,
    strike,
    knock,
    lower,
    upper,
    rebate = 0,
    rebateAt = knock === 'out' ? 'hit' : 'expiry',
    touched,
  } = spec;
  const { path } = contract;
  if (lower === undefined && upper === undefined)
    throw invalid(`${path}.lower`, 'is required, unless there is an upper');
  if (lower !== undefined && upper !== undefined && lower >= upper)
    throw invalid(`${path}.upper`, `must be more than lower, ${lower}`);
  if (knock === 'in' && rebateAt === 'hit') {
    throw invalid(
      `${path}.rebateAt`,
      'must be "expiry" for a knock-in, whose rebate is paid if the barrier is never hit',
    );
  }
  const expiry = contract.futureTime(spec.expiry, 'expiry');
  const underlying = contract.underlying(spec.underlying);
  const monitor = watch(contract, underlying, spec.monitoring, expiry);
  if (monitor.times.length === 0 && !monitor.hasPastDates) throw invalid(`${path}.monitoring`, 'has no times');
  if (monitor.hasPastDates && touched === undefined) {
    contract.surroundings.warn(
      `${path}.monitoring: has dates in the past, taken as not touching the barrier; set touched to say`,
    );
  }
  if (!touched) noteBends(contract.bends, monitor, underlying, spec);
  const paysAtHit = rebateAt === 'hit' && rebate > 0;
  const { alive, hit } = touched ? { alive: ZERO, hit: ZERO } : track(contract, monitor, spec, paysAtHit);
  const [active, lapsed] = knock === 'out' ? [alive, subtract(ONE, alive)] : [subtract(ONE, alive), alive];
  contract.builder.at([expiry], (now) => [
    ...contract.pay(now, multiply(active, optionPayoff(option, underlying.at(now), known(strike)))),
    ...(rebate === 0
      ? []
      : paysAtHit
        ? contract.receive(scale(rebate, hit))
        : contract.pay(now, scale(rebate, lapsed))),
  ]);

  offerUnderlyingControls(contract, underlying, expiry);
  if (!touched) offerVanillaControl(contract, underlying, { option, strike, expiry });
  contract.closedForm = () => {
    const market = monitor.isContinuous && constantMarket(contract, underlying, expiry);
    return market ? closedForm({ ...spec, ...market }) : undefined;
  };
}
