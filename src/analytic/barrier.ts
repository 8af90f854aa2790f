import { invalid } from '../job/errors.js';
import { blackScholes, forwardMarket, type SpotOption } from './black.js';
import { optionSign, reject, requireChoice, requireFinite, requirePositive } from './checks.js';
import { millsRatio, normalPdf } from './normal.js';
import { integrate } from './quadrature.js';

export interface BarrierOption extends SpotOption {
  knock: 'in' | 'out';
  lower?: number;
  upper?: number;
  /** Paid when a knock-out is hit, or when a knock-in never is. */
  rebate?: number;
  /** `hit` by default for a knock-out; a knock-in's is always at `expiry`. */
  rebateAt?: 'hit' | 'expiry';
  /** Whether a barrier was hit before today, so that a rebate due at the hit has been paid. */
  touched?: boolean;
}

/** An interval of ln(price / spot). */
type Interval = readonly [low: number, high: number];

/** One or two continuously monitored barriers under Black-Scholes, by the method of images. */
export function barrier(input: BarrierOption): number {
  const { option, strike, expiry, spot, volatility, rate, dividendYield = 0, knock } = input;
  const { rebate = 0, rebateAt = knock === 'out' ? 'hit' : 'expiry', touched = false } = input;
  const vanilla = blackScholes(input);
  const { forward, discount } = forwardMarket(input);
  requireChoice('knock', knock, ['in', 'out']);
  requireChoice('rebateAt', rebateAt, knock === 'out' ? ['hit', 'expiry'] : ['expiry']);
  requireFinite({ rebate });
  if (typeof touched !== 'boolean') reject('touched', 'true or false', touched);
  const corridor = corridorOf(input);
  const [low, high] = corridor;
  if (touched || low >= 0 || high <= 0) {
    if (knock === 'in') return vanilla;
    if (rebateAt === 'expiry') return rebate * discount;
    return touched ? 0 : rebate;
  }

  const drift = rate - dividendYield - (volatility * volatility) / 2;
  const survival = (time: number): number => survivingMass(corridor, corridor, drift * time, volatility ** 2 * time);
  const sign = optionSign(option);
  const logStrike = Math.log(Math.max(strike, 0) / spot);
  const inTheMoney: Interval = sign > 0 ? [Math.max(low, logStrike), high] : [low, Math.min(high, logStrike)];
  const variance = volatility * volatility * expiry;
  const assetLeg = forward * survivingMass(corridor, inTheMoney, drift * expiry + variance, variance);
  const cashLeg = strike * survivingMass(corridor, inTheMoney, drift * expiry, variance);
  const knockOut = Math.min(Math.max(sign * discount * (assetLeg - cashLeg), 0), vanilla);
  if (knock === 'in') return vanilla - knockOut + rebate * discount * survival(expiry);
  const withRebateAtExpiry = knockOut + rebate * discount * (1 - survival(expiry));
  if (rebateAt === 'expiry' || rebate === 0) return withRebateAtExpiry;

  // Paid at the hit, the rebate also earns interest until expiry. Unlike the usual closed form, this integral holds
  // for two barriers and for negative rates. It is split where a path without noise would hit.
  const interest = (time: number): number => rate * Math.exp(-rate * time) * (1 - survival(time));
  const steepest = Math.min(Math.abs((drift > 0 ? high : low) / drift), expiry);
  const afterwards = steepest < expiry ? integrate(interest, steepest, expiry) : 0;
  return withRebateAtExpiry + rebate * (integrate(interest, 0, steepest) + afterwards);
}

function corridorOf({ spot, lower, upper }: BarrierOption): Interval {
  if (lower === undefined && upper === undefined) throw invalid('lower', 'give lower, upper or both');
  if (lower !== undefined) requirePositive({ lower });
  if (upper !== undefined) requirePositive({ upper });
  if ((lower ?? 0) >= (upper ?? Infinity)) reject('upper', `above lower, ${lower}`, upper);
  return [Math.log((lower ?? 0) / spot), Math.log((upper ?? Infinity) / spot)];
}

/** The chance that a Brownian motion from 0, of this final mean and variance, stays in `corridor` and ends in `target`. */
function survivingMass([low, high]: Interval, [from, to]: Interval, mean: number, variance: number): number {
  if (from >= to) return 0;
  if (variance === 0) return from < mean && mean < to ? 1 : 0;
  const deviation = Math.sqrt(variance);
  const width = high - low;
  // Survival is about exp(−π² variance / 2 width²), here below 1e-19.
  if (deviation > 3 * width) return 0;
  // The image at `centre` is a normal law weighted by exp(mean · centre / variance). That weight may overflow on
  // its own, so it is folded into the tails.
  const image = (centre: number): number => {
    const signedTail = (x: number): number => {
      if (!Number.isFinite(x)) return 0;
      const z = (x - centre - mean) / deviation;
      const density = normalPdf((x - mean) / deviation) * Math.exp((centre * (x - centre / 2)) / variance);
      return (z < 0 ? density : -density) * millsRatio(Math.abs(z));
    };
    const holdsPeak = from - centre - mean < 0 && to - centre - mean >= 0;
    return signedTail(to) - signedTail(from) + (holdsPeak ? Math.exp((mean * centre) / variance) : 0);
  };
  let mass = image(0);
  if (width === Infinity) mass -= image(2 * (high === Infinity ? low : high));
  else {
    for (let shift = 0; shift < 10 * deviation; shift += 2 * width) {
      mass += image(shift + 2 * width) + image(-shift - 2 * width) - image(2 * high + shift) - image(2 * low - shift);
    }
  }
  return Math.min(Math.max(mass, 0), 1);
}
