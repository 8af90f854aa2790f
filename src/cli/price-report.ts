import type { ClusterResult } from '../cluster/summary.js';
import type { PriceResult, Provenance, Sensitivity, Valuation } from '../engine/result.js';
import { rounded } from '../job/wording.js';
import { formatTable } from './table.js';

const MOST_EXERCISE_ROWS = 24;

export const grouped = (count: number): string => count.toLocaleString('en-US');

/** To the second digit of the error, which is as far as the figure means anything. */
export function toErrorDigits(value: number, standardError: number): string {
  const error = Math.max(standardError, 1e-7 * Math.abs(value));
  const decimals = error > 0 ? 1 - Math.floor(Math.log10(error)) : 0;
  return decimals > 14 || Math.abs(value) >= 1e21 ? value.toExponential(5) : value.toFixed(Math.max(decimals, 0));
}

const withError = ({ value, standardError }: Sensitivity): string[] =>
  [value, standardError].map((figure) => toErrorDigits(figure, Math.max(standardError, 1e-7 * Math.abs(value))));

const analyticOf = ({ analytic, standardError }: { analytic?: number; standardError: number }): string =>
  analytic === undefined ? '' : toErrorDigits(analytic, standardError);

/** A table whose first column names the rows. Columns that are empty throughout are left out. */
function figures(header: string[], rows: string[][]): string[] {
  const used = header.map((_, i) => rows.some((row) => row[i]));
  const table = [header, ...rows].map((row) => row.filter((_, i) => used[i]));
  return rows.length
    ? [
        formatTable(
          table,
          header.map((_, i) => (i === 0 ? 'left' : 'right')),
        ),
      ]
    : [];
}

function greekRows({ greeks = {} }: Valuation, prefix = ''): string[][] {
  return Object.entries(greeks).flatMap(([greek, figure]) =>
    Array.isArray(figure)
      ? figure.map((each) => [
          `${prefix}${greek} ${'name' in each ? each.name : rounded(each.time)}`,
          ...withError(each),
        ])
      : [[prefix + greek, ...withError(figure)]],
  );
}

/** Many dates are added up into fewer rows. */
function exerciseRows({ exercise = [] }: Valuation): string[][] {
  return (['holder', 'issuer'] as const).flatMap((by) => {
    const dates = exercise.filter((each) => each.by === by);
    const size = Math.ceil(dates.length / MOST_EXERCISE_ROWS);
    return Array.from({ length: Math.ceil(dates.length / size) || 0 }, (_, i) => {
      const run = dates.slice(i * size, (i + 1) * size);
      const when = [...new Set([run[0], run[run.length - 1]])].map(({ time }) => Number(time.toFixed(4))).join(' to ');
      return [when, by, `${(100 * run.reduce((sum, { probability }) => sum + probability, 0)).toFixed(2)}%`];
    });
  });
}

export function adapterLabel(adapter: Provenance['adapter']): string {
  return adapter
    ? `${adapter.name} (${adapter.software ? 'a software adapter, not a GPU' : 'GPU'})`
    : 'the CPU reference (f64)';
}

function workerRows({ cluster }: Partial<ClusterResult>): string[][] {
  return (cluster?.workers ?? []).map(({ name, adapter, ranges, share }) => [
    `${name} on ${adapterLabel(adapter)}`,
    grouped(ranges),
    `${(100 * share).toFixed(1)}%`,
  ]);
}

export function provenanceRows({ paths, steps, scheme, sampler, seed, adapter, timing }: Provenance): string[][] {
  const parts = [
    timing.compileMs >= 0.5 && `${Math.round(timing.compileMs)} ms compiling`,
    timing.gpuMs !== null && `${Math.round(timing.gpuMs)} ms in kernels`,
  ].filter(Boolean);
  return [
    [
      'paths',
      `${grouped(paths)} of ${grouped(steps)} ${steps === 1 ? 'step' : 'steps'} (${scheme}; ${sampler}, seed ${seed})`,
    ],
    ['ran on', adapterLabel(adapter)],
    ['time', `${grouped(Math.round(timing.totalMs))} ms${parts.length ? ` (${parts.join(', ')})` : ''}`],
  ];
}

export function formatPrice(result: PriceResult): string {
  const { price, standardError, confidence95, products = [], caplets = [], varianceReduction, controls } = result;
  const [value, error] = withError({ value: price, standardError });
  const techniques = varianceReduction.map((each) =>
    each === 'antithetic' ? 'antithetic paths' : `controls: ${controls.join(', ')}`,
  );
  const summary = [
    [result.products ? 'total' : 'price', value],
    ['standard error', error],
    ['95% interval', confidence95.map((end) => toErrorDigits(end, standardError)).join(' to ')],
    ['closed form', analyticOf(result)],
    ['variance cut by', techniques.join('; ')],
    ...provenanceRows(result),
  ];
  const priceRow = (name: string, each: { price: number; standardError: number; analytic?: number }): string[] => [
    name,
    ...withError({ value: each.price, standardError: each.standardError }),
    analyticOf(each),
  ];
  const columns = ['price', 'standard error', 'closed form'];
  return [
    formatTable(summary.filter(([, text]) => text)),
    ...figures(
      ['product', ...columns],
      products.map((each) => priceRow(each.name, each)),
    ),
    ...figures(
      ['period', ...columns],
      caplets.map((each) => priceRow(`${rounded(each.start)} to ${rounded(each.end)}`, each)),
    ),
    ...figures(
      ['Greek', 'value', 'standard error'],
      [...greekRows(result), ...products.flatMap((each) => greekRows(each, `${each.name}: `))],
    ),
    ...figures(['exercise at', 'by', 'probability'], exerciseRows(result)),
    ...figures(['worker', 'ranges', 'paths'], workerRows(result)),
  ].join('\n\n');
}
