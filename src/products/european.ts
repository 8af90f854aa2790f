// Payoffs on the underlying's value at one time.
import { less, scale, subtract } from '../formula/arithmetic.js';
import { known } from '../formula/expression.js';
import type { OptionKind, ProductOf } from '../job/product-schema.js';
import type { Contract, Underlying } from './contract.js';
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

/** max(±(S − K), 0), at expiry or when the holder exercises. */
export function vanilla(spec: ProductOf<'vanilla'>, contract: Contract): void {
  const expiry = contract.futureTime(spec.expiry, 'expiry');
  const underlying = contract.underlying(spec.underlying);
  const dates = earlyDates(contract, spec, expiry);
  const terms = { option: spec.option, strike: spec.strike, expiry };
  optionToReceive(contract, spec, dates, expiry, (now) => {
    const [price, strike] = [underlying.at(now), known(spec.strike)];
    return {
      value: spec.option === 'call' ? subtract(price, strike) : subtract(strike, price),
      regressors: () => [price, ...stateRegressors(contract, now, underlying.text)],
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
  contract.isDiscontinuous = true;
  contract.builder.at([expiry], (now) => {
    const excess = subtract(underlying.at(now), known(strike));
    return contract.pay(now, scale(cash, option === 'call' ? less(known(0), excess) : less(excess, known(0))));
  });
  offerUnderlyingControls(contract, underlying, expiry);
  closedForm(contract, underlying, 'digital', { option, strike, expiry }, cash);
}
