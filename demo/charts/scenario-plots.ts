import type { Job, SimulationResult, Summary } from 'montegpu';
import { inWords, percent, significant } from '../format.js';
import { isRateModel } from '../presets/index.js';
import { productsOf, underlyingOf } from '../run/scenarios.js';
import { level, type Plot, pointsOf, type Series } from './plot.js';

const THREADS = 16;
const BINS = 36;

function fan(axis: number[], { quantiles, samples }: Summary): Series[] {
  const [lowest, low, median, high, highest] = quantiles.map(({ values }) => pointsOf(axis, values));
  const threads = samples.slice(0, THREADS).map((path) => pointsOf(axis, path));
  return [
    { label: 'Median', style: 'line', colour: 'accent', points: median },
    ...threads.map((points): Series => ({ style: 'thread', colour: 'accent', points })),
    { label: '50% and 90% of paths', style: 'band', colour: 'accent', points: low, upper: high },
    { style: 'band', colour: 'accent', points: lowest, upper: highest },
  ];
}

/** Strikes and barriers, where they are in the same terms as what is drawn. */
function levelsOf(job: Job, times: number[]): Series[] {
  const products = productsOf(job).slice(0, 4);
  const drawn = products.filter((product) => underlyingOf({ ...job, products: [product] }) === underlyingOf(job));
  const strikes = drawn.map((product) => 'strike' in product && product.type !== 'bondOption' && product.strike);
  const barriers = drawn.flatMap((product) => (product.type === 'barrier' ? [product.lower, product.upper] : []));
  const lines = (name: string, colour: Series['colour'], values: unknown[]): Series[] =>
    values.filter((value) => typeof value === 'number').map((value, i) => level(i ? '' : name, colour, value, times));
  return [...lines('Strike', 'contrast', strikes), ...lines('Barrier', 'alert', barriers)];
}

export function pathsPlot(job: Job, { times, observables: [drawn] }: SimulationResult): Plot {
  const format = isRateModel(job.model.type) && /rate/i.test(drawn.name) ? percent : significant;
  const [low, high] = [0, 4].map((q) => format(drawn.quantiles[q].values[times.length - 1]));
  const end = times[times.length - 1];
  const title = underlyingOf(job) ?? inWords(drawn.name);
  return {
    summary: `${title}: after ${significant(end)} years, 90% of paths lie between ${low} and ${high}.`,
    x: { title: 'Years', min: 0, max: end, format: (time) => significant(time, 3) },
    y: { title, format: (value) => format(value, 5) },
    series: [...levelsOf(job, times), ...fan(times, drawn)],
  };
}

/** The whole book's discounted payoff on each path that was kept. */
function totalPayoffs({ payoffs = [] }: SimulationResult): Float64Array {
  return Float64Array.from(payoffs[0].samples, (_, path) =>
    payoffs.reduce((sum, { samples }) => sum + samples[path], 0),
  );
}

export function payoffPlot(result: SimulationResult): Plot {
  const all = totalPayoffs(result).sort();
  const mean = all.reduce((sum, value) => sum + value, 0) / all.length;
  // An option's mass at zero would flatten every other bar, so it is stated and not drawn.
  const paying = all.filter((value) => value !== 0);
  const drawn = paying.length > 0 ? paying : all;
  const [low, high] = [drawn[0], drawn[drawn.length - 1]];
  const width = (high - low || Math.abs(low) / 100 || 1) / BINS;
  const shares = new Float64Array(BINS + 1);
  for (const value of drawn) shares[Math.min(Math.floor((value - low) / width), BINS - 1)] += 1 / all.length;
  const edges = Array.from(shares, (_, bin) => low + bin * width);
  const nothing = 1 - paying.length / all.length;
  const notDrawn = nothing > 0 ? ` (${percent(nothing, 3)} of paths pay nothing)` : '';
  return {
    summary: `Discounted payoffs from ${significant(low)} to ${significant(high)}${notDrawn}.`,
    x: {
      title: `Discounted payoff${notDrawn}`,
      min: Math.min(low, mean),
      max: edges[BINS],
      format: (value) => significant(value, 5),
    },
    y: { title: 'Share of paths', format: (share) => percent(share, 3), min: 0 },
    series: [
      {
        label: 'Mean of these paths',
        style: 'dashed',
        colour: 'contrast',
        points: pointsOf([mean, mean], [0, Math.max(...shares)]),
      },
      { label: 'Paths', style: 'bars', colour: 'accent', points: pointsOf(edges, shares) },
    ],
  };
}

export function curvePlot(curves: NonNullable<SimulationResult['curves']>, index: number): Plot {
  const { time, tenors, zero } = curves[index];
  const edges = curves.flatMap(({ zero: { quantiles, samples } }) =>
    [...quantiles.map(({ values }) => values), ...samples].flatMap((values) => [...values]),
  );
  const longest = tenors[tenors.length - 1];
  const median = percent(zero.quantiles[2].values[tenors.length - 1]);
  return {
    summary: `After ${significant(time)} years the median ${longest}-year zero rate is ${median}.`,
    x: { title: 'Tenor, years', min: 0, max: longest },
    // The same scale at every time, so that the slider shows the curve move.
    y: { title: 'Zero rate', format: percent, covers: [Math.min(...edges), Math.max(...edges)] },
    series: [
      { label: 'Today', style: 'dashed', colour: 'ink', points: pointsOf(tenors, curves[0].zero.mean) },
      ...fan(tenors, zero),
    ],
  };
}
