import type { CalibrationResult, FittedQuote } from '../calibration/result.js';
import { grouped } from './price-report.js';
import { formatTable } from './table.js';

/** To so many significant digits, with an exponent only where it is shorter. */
export function figure(value: number, digits = 6): string {
  if (value === 0) return '0';
  return Math.abs(value) < 1e-5 ? value.toExponential(digits - 1) : value.toPrecision(digits);
}

export function percent(share: number, decimals = 2): string {
  return `${(100 * share).toFixed(decimals).replace(/^-(?=[0.]+$)/, '')}%`;
}

/** Figures under headings, right-aligned beside a column of names. A column with nothing in it is left out. */
export function figureTable(header: string[], rows: string[][]): string {
  const isShown = header.map((_, j) => rows.some((row) => row[j]));
  return formatTable(
    [header, ...rows].map((row) => row.filter((_, j) => isShown[j])),
    header.map((_, j) => (j === 0 ? 'left' : 'right')),
  );
}

function pricingOf({ monteCarlo, quotes }: CalibrationResult): string {
  if (!monteCarlo) return 'without simulation';
  const { simulation, adapter } = monteCarlo;
  const simulated = quotes.filter(({ standardError }) => standardError !== undefined).length;
  const device = adapter ? `${adapter.name}${adapter.software ? ' (a software adapter)' : ''}` : 'the CPU reference';
  return `${simulated} of ${quotes.length} quotes on ${grouped(simulation.paths ?? 0)} fixed paths, on ${device}`;
}

export function formatCalibration(result: CalibrationResult): string {
  const { model, converged, iterations, errors, sumOfSquares, parameters, quotes } = result;
  const facts = [
    ['Model', model.type],
    ['Converged', `${converged ? 'yes' : 'NO'}, after ${iterations} ${iterations === 1 ? 'iteration' : 'iterations'}`],
    ['Sum of squares', `${figure(sumOfSquares, 5)} (${errors} errors)`],
    ['Priced', pricingOf(result)],
  ];
  const parameterRows = parameters.map(({ key, start, value, standardError, bound, determined }) => [
    key,
    String(start),
    figure(value),
    standardError === null ? '' : figure(standardError, 2),
    bound ? `on its ${bound} bound` : determined ? '' : 'not determined',
  ]);
  const quoteRow = ({ name, market, model: value, error, weight, standardError, volatility }: FittedQuote) => [
    name,
    figure(market),
    figure(value),
    standardError === undefined ? '' : figure(standardError, 2),
    errors === 'relative' ? percent(error) : figure(error, 3),
    quotes.every((each) => each.weight === 1) ? '' : String(weight),
    ...[volatility?.market, volatility?.model].map((each) => (typeof each === 'number' ? figure(each, 4) : '')),
  ];
  return [
    formatTable(facts),
    figureTable(['Parameter', 'Start', 'Fitted', 'Std. error', 'Note'], parameterRows),
    figureTable(
      ['Quote', 'Market', 'Model', '±', 'Error', 'Weight', 'Market vol.', 'Model vol.'],
      quotes.map(quoteRow),
    ),
  ].join('\n\n');
}
