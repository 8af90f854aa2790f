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
  subtract,
  sum,
} from '../formula/arithmetic.js';
import { type Expr, known, literal, ONE, ZERO } from '../formula/expression.js';
import { assign } from '../formula/program.js';
import { invalid } from '../job/errors.js';
import type { ProductOf } from '../job/product-schema.js';
import { type Contract, optionPayoff } from './contract.js';
import { constantMarket, offerUnderlyingControls, offerVanillaControl } from './controls.js';
import { type Bridge, FAR, follow, type Watch, watch } from './monitoring.js';

type Spec = ProductOf<'barrier'>;

/** For each barrier, how far inside it a value is. */
type Clearance = (value: Expr) => Expr;

const TINY = literal(1e-30);

function isInside(clearances: Clearance[], value: Expr): Expr {
  return clearances.reduce((inside: Expr, clearance) => and(inside, less(ZERO, clearance(value))), ONE);
}

/** The chance that a bridge touches no barrier: 1 − exp(−2ab/v) for one, and the nearest images for two. */
function survival(clearances: Clearance[], { from, to, variance }: Bridge, width: number): Expr {
  const v = max(variance, TINY);
  const image = (a: Expr, b: Expr): Expr =>
    exp(divide(multiply(literal(-2), min(multiply(a, b), multiply(literal(40), v))), v));
  const ends = clearances.map((clearance) => [from, to].map((value) => positivePart(clearance(value))));
  let chance = subtract(ONE, sum(ends.map(([a, b]) => image(a, b))));
  if (clearances.length === 2) {
    const w = known(width);
    const move = min(max(subtract(to, from), known(-width)), w);
    const restored = add(image(w, add(w, move)), image(w, subtract(w, move)));
    const further = sum(ends.map(([a, b]) => image(add(a, w), add(b, w))));
    // The series needs more terms once a step's deviation passes the width, but by then next to no path survives.
    chance = multiply(less(v, known(width ** 2)), min(positivePart(add(chance, subtract(restored, further))), ONE));
  }
  return multiply(isInside(clearances, to), chance);
}

/** Where in its step a bridge that hits does so: where the straight line to its end, reflected if need be, would. */
function shareOfStep(clearances: Clearance[], { from, to }: Bridge): Expr {
  const nearest = (value: Expr): Expr => clearances.map((clearance) => clearance(value)).reduce((a, b) => min(a, b));
  const start = positivePart(nearest(from));
  return divide(start, max(add(start, abs(nearest(to))), TINY));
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
    const clearances: Clearance[] = [];
    if (low !== undefined && low > -FAR) clearances.push((value) => subtract(value, known(low)));
    if (high !== undefined) clearances.push((value) => subtract(known(high), value));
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
    if (clearances.length === 0) return { alive, hit };
    follow(
      contract,
      monitor,
      (now, value) => update(isInside(clearances, value), now.deflator),
      (now, bridge) => [
        ...update(survival(clearances, bridge, (high ?? 0) - (low ?? 0)), () =>
          add(deflator, multiply(shareOfStep(clearances, bridge), subtract(now.deflator(), deflator))),
        ),
        ...(paysAtHit ? [assign(deflator, now.deflator())] : []),
      ],
    );
    return { alive, hit };
  });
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
  contract.isDiscontinuous = !monitor.isContinuous;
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
