import { lookback as closedForm } from '../analytic/lookback.js';
import { add, log, max, min, multiply, negate, sqrt, square, subtract } from '../formula/arithmetic.js';
import { DRAW, type Expr, HALF, known, literal, ZERO } from '../formula/expression.js';
import { assign } from '../formula/program.js';
import { invalid } from '../job/errors.js';
import type { ProductOf } from '../job/product-schema.js';
import { nudged } from './bends.js';
import { type Contract, optionPayoff } from './contract.js';
import { constantMarket, offerUnderlyingControls, offerVanillaControl } from './controls.js';
import { FAR, follow, type Watch, watch } from './monitoring.js';

/** The highest or lowest value seen. A bridge's is (a + b ± √((a − b)² − 2v ln U))/2. */
function extreme(contract: Contract, monitor: Watch, isMaximum: boolean): Expr {
  const { builder } = contract;
  const [further, outward] = isMaximum ? [max, add] : [min, subtract];
  return builder.shared(['extreme', ...monitor.key, isMaximum], () => {
    const best = builder.variable(literal(isMaximum ? -FAR : FAR));
    follow(
      contract,
      monitor,
      (_, value) => [assign(best, further(best, value))],
      (_, { from, to, variance, skew }) => {
        const draw = max(multiply(literal(-2), log(DRAW)), ZERO);
        const reach = sqrt(add(square(subtract(to, from)), multiply(variance, draw)));
        // To first order, the variance that counts is that halfway to the extreme.
        const most = multiply(HALF, reach);
        const lean =
          skew === ZERO ? ZERO : min(max(multiply(multiply(literal(1 / 8), skew), draw), negate(most)), most);
        return [assign(best, further(best, multiply(HALF, outward(add(add(from, to), lean), reach))))];
      },
    );
    return monitor.gauge.back(best);
  });
}

/** An option on the underlying's extreme, or struck at it. */
export function lookback(spec: ProductOf<'lookback'>, contract: Contract): void {
  const { option, strike, runningMin = -Infinity, runningMax = Infinity } = spec;
  const { path } = contract;
  if (runningMin > runningMax) throw invalid(`${path}.runningMin`, `must be at most runningMax, ${runningMax}`);
  const expiry = contract.futureTime(spec.expiry, 'expiry');
  const underlying = contract.underlying(spec.underlying);
  const monitor = watch(contract, underlying, spec.monitoring, expiry);
  const isMaximum = (option === 'call') === (strike !== 'floating');
  const [key, otherKey] = isMaximum ? (['runningMax', 'runningMin'] as const) : (['runningMin', 'runningMax'] as const);
  const soFar = spec[key];
  if (soFar === undefined) {
    if (monitor.hasPastDates) throw invalid(`${path}.${key}`, 'is required, as monitoring has dates in the past');
    if (monitor.times.length === 0) throw invalid(`${path}.monitoring`, `has no times, and there is no ${key}`);
    if (spec[otherKey] !== undefined)
      contract.surroundings.warn(`${path}.${otherKey}: ignored, as this payoff depends on ${key}`);
  }
  const levels = [soFar, strike].flatMap((level) => nudged(level, isMaximum ? 1 : -1));
  contract.bends.kinks = { underlying: underlying.at, levels };
  if (!monitor.isContinuous) contract.bends.first = monitor.firstAfterToday;
  const candidates = [
    ...(monitor.times.length ? [extreme(contract, monitor, isMaximum)] : []),
    ...(soFar === undefined ? [] : [known(soFar)]),
  ];
  contract.builder.at([expiry], (now) => {
    // The payoff rises with the extreme's reach, so it is the better of the payoffs on the old extreme and the new.
    const payoffs = candidates.map((each) =>
      strike === 'floating'
        ? isMaximum
          ? subtract(each, underlying.at(now))
          : subtract(underlying.at(now), each)
        : optionPayoff(option, each, known(strike)),
    );
    return contract.pay(
      now,
      payoffs.reduce((a, b) => max(a, b)),
    );
  });

  offerUnderlyingControls(contract, underlying, expiry);
  offerVanillaControl(contract, underlying, {
    option,
    expiry,
    strike: strike === 'floating' ? (underlying.asset?.forward(0) ?? 0) : strike,
  });
  contract.closedForm = () => {
    const market = monitor.isContinuous && constantMarket(contract, underlying, expiry);
    return market ? closedForm({ ...spec, ...market }) : undefined;
  };
}
