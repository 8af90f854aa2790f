// Chooses antithetic paths and control variates on a small pilot run. The pilot has its own stream, so the choice
// and the coefficients are independent of the paths that price, and add no bias.
import { total } from '../formula/numbers.js';
import type { Simulation } from '../job/job-schema.js';
import { blockSizeFor, type Pass } from '../plan/plan.js';
import { type Key, keyFor } from '../plan/stream.js';
import type { Contract } from '../products/contract.js';
import type { Book } from './book.js';
import { type ColumnReader, type Runner, withColumns } from './columns.js';
import { dot, leastSquares } from './least-squares.js';

/** Plain data, so that it can travel with a job. */
export interface Reduction {
  isAntithetic: boolean;
  /** For each product: for its own column, then each caplet's, a coefficient for each of its controls. */
  coefficients: number[][][];
}

const PILOT = { least: 256, most: 4096, figures: 2 ** 21 };
/** Below this many paths, `auto` is not worth a pilot. */
const FEWEST_PATHS = 1024;
/** A technique must cut the variance to this share, or less, to be chosen. */
const WORTHWHILE = 0.9;
/** A control that leaves less than this of the variance is the product itself. */
const SAME_PRODUCT = 1e-9;
const FEWEST_PAYING = 16;

export function wantsControls({ varianceReduction = 'auto', paths = Infinity }: Simulation): boolean {
  return varianceReduction === 'auto' ? paths >= FEWEST_PATHS : varianceReduction.includes('controlVariate');
}

/** The book's passes; with mirrored ones, whose columns follow, if `isAntithetic`. */
export function passesOf({ codes, columns }: Book, isAntithetic: boolean, firstColumn = 0): Pass[] {
  return (isAntithetic ? [false, true] : [false]).flatMap((isMirrored) =>
    codes.map((code) => ({ code, isMirrored, firstColumn: firstColumn + (isMirrored ? columns : 0) })),
  );
}

interface Fit {
  /** Of the product's column, for each figure of the pilot. */
  squares: number;
  coefficients(): number[][];
}

function fitControls(
  { column, controls, caplets }: Contract,
  centred: (column: number) => Float64Array,
  paying: number,
): Fit {
  const [y, xs] = [centred(column), controls.map((control) => centred(control.column))];
  const [squares, moments] = [dot(y, y), xs.map((x) => dot(x, y))];
  const gram = xs.map((a) => xs.map((b) => dot(a, b)));
  const solve = (chosen: number[], towards: number[]): number[] =>
    leastSquares(
      gram.map((row, i) => row.map((value) => (chosen.includes(i) ? value : 0))),
      towards,
      1e-6,
    );
  let [chosen, left] = [[] as number[], squares];
  // Controls are taken best first, for as long as the next is worthwhile.
  while (paying >= FEWEST_PAYING) {
    const [best] = xs
      .map((_, i) => [...chosen, i])
      .map((trial) => ({ trial, rest: squares - total(solve(trial, moments).map((beta, i) => beta * moments[i])) }))
      .filter(({ rest }) => rest > SAME_PRODUCT * squares && rest < WORTHWHILE * left)
      .sort((a, b) => a.rest - b.rest);
    if (!best) break;
    [chosen, left] = [best.trial, best.rest];
  }
  const coefficients = (): number[][] =>
    [moments, ...caplets.map((caplet) => xs.map((x) => dot(x, centred(caplet.column))))].map((each) =>
      solve(chosen, each).map(Math.fround),
    );
  return { squares: left, coefficients };
}

function fitAll(book: Book, read: ColumnReader, isPaired: boolean): Fit[] {
  const kept = new Map<number, Float64Array>();
  const centred = (column: number): Float64Array => {
    let values = kept.get(column);
    if (values) return values;
    const [own, mirrored] = [read(column), read(column + (isPaired ? book.columns : 0))];
    const size = own.length;
    values = new Float64Array(size);
    let mean = 0;
    for (let i = 0; i < size; i++) values[i] = (own[i] + mirrored[i]) / 2;
    for (let i = 0; i < size; i++) mean += (values[i] - values[0]) / size;
    const centre = values[0] + mean;
    for (let i = 0; i < size; i++) values[i] -= centre;
    kept.set(column, values);
    return values;
  };
  const paying = (column: number): number => read(column).reduce((count, value) => count + Number(value !== 0), 0);
  return book.contracts.map((contract) => fitControls(contract, centred, paying(contract.column)));
}

export async function chooseReduction(
  runner: Runner,
  book: Book,
  notionals: number[],
  simulation: Simulation,
  key: Key,
  paths: number,
): Promise<Reduction> {
  const { varianceReduction = 'auto', sampler } = simulation;
  const isAsked = varianceReduction !== 'auto' && varianceReduction.includes('antithetic');
  // Sobol points are balanced already, and an odd count of paths cannot be paired.
  const isOptional = varianceReduction === 'auto' && sampler !== 'sobol' && paths % 2 === 0 && paths >= FEWEST_PATHS;
  if (!isOptional && book.contracts.every(({ controls }) => controls.length === 0))
    return { isAntithetic: isAsked, coefficients: [] };

  const hasPairs = isAsked || isOptional;
  const size = Math.max(PILOT.least, Math.floor(Math.min(PILOT.most, paths / 16, PILOT.figures / book.columns)));
  const width = book.columns * (hasPairs ? 2 : 1);
  const blockSize = Math.min(PILOT.least, blockSizeFor(width));
  const plan = { key: keyFor('pilot', key), passes: passesOf(book, hasPairs), columns: width, blockSize };
  const variance = (fits: Fit[]): number => total(fits.map(({ squares }, i) => notionals[i] ** 2 * squares));
  return withColumns(runner, plan, size, (read) => {
    const single = isAsked ? undefined : fitAll(book, read, false);
    const paired = hasPairs ? fitAll(book, read, true) : undefined;
    // A pair costs two paths.
    const isAntithetic = !single || (paired !== undefined && 2 * variance(paired) < WORTHWHILE * variance(single));
    return { isAntithetic, coefficients: ((isAntithetic ? paired : single) ?? []).map((fit) => fit.coefficients()) };
  });
}
