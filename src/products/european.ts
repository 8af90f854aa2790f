// Payoffs on the underlying's value at one time.
import { add, less, scale, subtract } from '../formula/arithmetic.js';
import { type Expr, known } from '../formula/expression.js';
import { countUpTo, mapNumbers, type Numbers, total } from '../formula/numbers.js';
import type { OptionKind, ProductOf } from '../job/product-schema.js';
import type { Carry } from '../models/model.js';
import { SAME_TIME } from '../models/timeline.js';
import { type Contract, exerciseValue, type Underlying } from './contract.js';
import { offerUnderlyingControls, offerVanillaControl } from './controls.js';
import { earlyDates, optionToReceive, stateRegressors } from './exercise.js';

function closedForm(
  contract: Contract,
  { asset }: Underlying,
  payoff: 'vanilla' | 'digital',
  terms: { option: OptionKind; strike: number; expiry: number },
  amount = 1,
): void {
  const european = asset?.european;
  if (european) contract.closedForm = () => amount * contract.discount(terms.expiry) * european(payoff, terms);
}

/** The cash dividends up to a time, each over the forward then: S/F plus this is a martingale. */
const sharesPaid = ({ forward, dividends = [] }: Carry, time: number): number =>
  total(dividends.map((each) => (each.time <= time + SAME_TIME ? each.cash / forward(each.time) : 0)));

/** max(±(S − K), 0), at expiry or when the holder exercises. */
export function vanilla(spec: ProductOf<'vanilla'>, contract: Contract): void {
  const expiry = contract.futureTime(spec.expiry, 'expiry');
  const underlying = contract.underlying(spec.underlying);
  const dates = earlyDates(contract, spec, expiry);
  const terms = { option: spec.option, strike: spec.strike, expiry };
  const carry: Carry | undefined =
    underlying.asset ?? (underlying.text === 'spot' ? contract.model.cashPaying : undefined);
  const valueAt = (price: Expr, strike: Numbers): Expr => exerciseValue(spec.option, price, known(strike));
  optionToReceive(contract, spec, dates, expiry, (now) => {
    const price = underlying.at(now);
    const value = valueAt(price, spec.strike);
    // The rule is one of moneyness, so that it follows a bumped strike.
    const offer = { value, regressors: () => [value, ...stateRegressors(contract, now, underlying.text)] };
    if (!carry || dates.length === 0) return offer;
    // Waiting is worth at least the forward contract to the next date, which for a call without dividends always wins.
    const next = (time: number): number => dates[countUpTo(dates, time)] ?? expiry;
    const prepaid = (time: number): number =>
      (carry.forward(next(time)) * contract.discount(next(time))) / contract.discount(time);
    const owed = (time: number): number =>
      prepaid(time) *
      (spec.strike / carry.forward(next(time)) + sharesPaid(carry, next(time)) - sharesPaid(carry, time));
    const each = (figure: (time: number) => number): Numbers => mapNumbers(now.time, figure);
    return {
      ...offer,
      floor: valueAt(
        scale(
          each((time) => prepaid(time) / carry.forward(time)),
          price,
        ),
        each(owed),
      ),
      hedge: add(
        known(each((time) => sharesPaid(carry, time))),
        scale(
          each((time) => 1 / carry.forward(time)),
          price,
        ),
      ),
    };
  });
  offerUnderlyingControls(contract, underlying, expiry);
  if (dates.length > 0) offerVanillaControl(contract, underlying, terms);
  else closedForm(contract, underlying, 'vanilla', terms);
}

/** S − K. */
export function forward(spec: ProductOf<'forward'>, contract: Contract): void {
  const expiry = contract.futureTime(spec.expiry, 'expiry');
  const { at, asset } = contract.underlying(spec.underlying);
  contract.builder.at([expiry], (now) => contract.pay(now, subtract(at(now), known(spec.strike))));
  if (asset) contract.closedForm = () => contract.discount(expiry) * (asset.forward(expiry) - spec.strike);
}

/** Cash, if the option ends strictly in the money. */
export function digital(spec: ProductOf<'digital'>, contract: Contract): void {
  const { option, strike, cash = 1 } = spec;
  const expiry = contract.futureTime(spec.expiry, 'expiry');
  const underlying = contract.underlying(spec.underlying);
  contract.bends.jumps = true;
  contract.builder.at([expiry], (now) => {
    const excess = subtract(underlying.at(now), known(strike));
    return contract.pay(now, scale(cash, option === 'call' ? less(known(0), excess) : less(excess, known(0))));
  });
  offerUnderlyingControls(contract, underlying, expiry);
  closedForm(contract, underlying, 'digital', { option, strike, expiry }, cash);
}
