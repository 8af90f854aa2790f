import type {
  EstimationResult,
  PrincipalComponents,
  Sample,
  ShortRateRegression,
  SpotRateRegression,
  VolatilityCurveFit,
} from '../calibration/history/result.js';
import type { Sensitivity } from '../engine/result.js';
import { rounded } from '../job/wording.js';
import { someOf } from '../market/files/faults.js';
import { figure, figureTable, percent } from './calibrate-report.js';
import { formatTable } from './table.js';

const withError = ({ value, standardError }: Sensitivity): string =>
  `${figure(value, 4)} ± ${figure(standardError, 2)}`;
const years = (tenor: number): string => String(Number(tenor.toFixed(3)));

function formatSample({ from, to, dates, changes, yearsPerStep, holidays, gaps, incompleteDates }: Sample): string {
  const spans = someOf(
    gaps.map((gap) => `${gap.from} to ${gap.to}`),
    3,
  );
  return formatTable([
    ['Dates', `${dates}, from ${from} to ${to}`],
    ['Changes', `${changes}, at ${(1 / yearsPerStep).toFixed(1)} a year`],
    ['Holidays', String(holidays)],
    ['Gaps', gaps.length ? `${gaps.length}, left out: ${spans}` : '0'],
    ['Incomplete dates', incompleteDates ? `${incompleteDates}, left out` : '0'],
  ]);
}

function formatShortRate({ intercept, slope, rSquared, euler, exact }: ShortRateRegression, tenor: number): string {
  const keys = ['meanReversion', 'longRunMean', 'volatility'] as const;
  return [
    `Short rate (the ${rounded(tenor)}-year spot rate): Δr = A + B r`,
    `A ${withError(intercept)}, B ${withError(slope)}, R² ${percent(rSquared)}`,
    figureTable(
      ['', 'Euler', 'Exact AR(1)'],
      keys.map((key) => [key, withError(euler[key]), exact ? withError(exact[key]) : '']),
    ),
  ].join('\n');
}

function formatSpotRates(curve: VolatilityCurveFit, slopes: SpotRateRegression): string {
  const parameters = `meanReversion ${figure(curve.meanReversion, 4)}, volatility ${figure(curve.volatility, 4)}`;
  const rows = curve.points.map(({ tenor, observed, fitted }, j) => {
    const line = slopes.points[j];
    const regression = [line.slope.toFixed(3), line.fitted?.toFixed(3) ?? '', percent(line.rSquared, 1)];
    return [years(tenor), percent(observed, 3), percent(fitted, 3), ...regression];
  });
  return [
    `Volatility curve, by ${curve.errors} errors: ${parameters}${curve.converged ? '' : ' (NOT converged)'}`,
    `Spot rates on the short rate: meanReversion ${slopes.meanReversion === null ? 'none fits' : figure(slopes.meanReversion, 4)}`,
    figureTable(['Years', 'Volatility', 'Fitted', 'Slope', 'Fitted', 'R²'], rows),
  ].join('\n');
}

function formatComponents({ tenors, factors, explained, explainedByTenor }: PrincipalComponents): string {
  return [
    'Principal components of forward-rate changes: volatilities, and shares of the variance',
    figureTable(
      ['Years', ...factors.map((_, k) => `Factor ${k + 1}`), 'Explained'],
      [
        ...tenors.map((tenor, j) => [
          years(tenor),
          ...factors.map(({ volatilities }) => percent(volatilities[j], 3)),
          percent(explainedByTenor[j], 1),
        ]),
        ['Share', ...factors.map(({ share }) => percent(share, 1)), percent(explained, 1)],
      ],
    ),
  ].join('\n');
}

export function formatEstimation(result: EstimationResult): string {
  const { sample, shortRate, volatilityCurve, spotRates, principalComponents } = result;
  return [
    formatSample(sample),
    formatShortRate(shortRate, sample.shortTenor),
    ...(volatilityCurve && spotRates ? [formatSpotRates(volatilityCurve, spotRates)] : []),
    ...(principalComponents ? [formatComponents(principalComponents)] : []),
  ].join('\n\n');
}
