import { blackValue, forwardMarket, type SpotOption } from './black.js';
import { optionSign, requireNonNegative, requirePositive, requireStrike } from './checks.js';
import { decayIntegral } from './decay.js';
import { millsRatio, normalCdf, normalPdf } from './normal.js';
import { integrateSmooth } from './quadrature.js';

export interface LookbackOption extends Omit<SpotOption, 'strike'> {
  strike: number | 'floating';
  /** The extremes so far. Today's spot always counts too. */
  runningMin?: number;
  runningMax?: number;
}

/** A continuously monitored lookback under Black-Scholes. */
export function lookback(input: LookbackOption): number {
  const { option, strike, expiry, spot, volatility, runningMin = spot, runningMax = spot } = input;
  const { forward, discount } = forwardMarket(input);
  const sign = optionSign(option);
  requireStrike(strike);
  requireNonNegative({ volatility });
  requirePositive({ runningMin, runningMax });
  const deviation = volatility * Math.sqrt(expiry);
  // +1 where the payoff depends on the maximum, −1 on the minimum.
  const side = strike === 'floating' ? -sign : sign;
  const extreme = side > 0 ? Math.max(runningMax, spot) : Math.min(runningMin, spot);
  const lockedIn = side * (extreme - (strike === 'floating' ? forward : strike));
  const isRecordToBeat = strike === 'floating' || lockedIn > 0;
  const level = isRecordToBeat ? extreme : strike;
  const beyond = blackValue(side, forward, level, deviation) + reflectionPremium(side, spot, forward, level, deviation);
  return discount * Math.max((isRecordToBeat ? lockedIn : 0) + beyond, 0);
}

/** What the extreme's excess over `level` is worth more than the final price's: Fs (Φ(a+ε) − e^(−2aε) Φ(a−ε)) / 2ε. */
function reflectionPremium(side: number, spot: number, forward: number, level: number, deviation: number): number {
  if (deviation < 1e-100 || level <= 0) return 0;
  const a = side * (Math.log(spot / level) / deviation + deviation / 2);
  const epsilon = (side * Math.log(forward / spot)) / deviation;
  if (a + Math.abs(epsilon) < -40) return 0;
  if (Math.abs(epsilon) < 0.1) {
    // The same without dividing by ε, which is zero where the rate equals the yield.
    const meanDensity = integrateSmooth((share) => normalPdf(a + share * epsilon), -1, 1) / 2;
    return forward * deviation * (meanDensity + a * decayIntegral(2 * a * epsilon, 1) * normalCdf(a - epsilon));
  }
  const reflected =
    a < epsilon
      ? normalPdf(a + epsilon) * millsRatio(epsilon - a)
      : Math.exp(-2 * a * epsilon) * normalCdf(a - epsilon);
  return (forward * deviation * (normalCdf(a + epsilon) - reflected)) / (2 * epsilon);
}
