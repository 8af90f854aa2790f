// Lays a job out as one plan, and reads the result off that plan's tallies.
import { total } from '../formula/numbers.js';
import { MontegpuError } from '../job/errors.js';
import type { Job } from '../job/job-schema.js';
import { enforceLimit } from '../job/limits.js';
import { blockSizeFor, type Pass, type Plan, SMALLEST_BLOCK } from '../plan/plan.js';
import { MOST_SOBOL_PATHS, planSobol, SCRAMBLES } from '../plan/sobol.js';
import { keyOf } from '../plan/stream.js';
import type { Contract } from '../products/contract.js';
import { type ListedProduct, writeBook } from './book.js';
import type { Difference, Scenario } from './greeks.js';
import type { Estimate, Greek, Sensitivity, Valuation } from './result.js';
import type { Setting } from './setting.js';
import { CONFIDENCE, type Estimand, sumOf, Tally } from './tally.js';
import { passesOf, type Reduction } from './variance-reduction.js';

export const DEFAULT_PATHS = 2 ** 20;
export const DEFAULT_SEED = 1;
/** The cap on a run to a tolerance, where the job gives none. */
const MOST_PATHS_TO_A_TOLERANCE = 2 ** 36;

/** A smaller book is not worth compiling a second kernel for. */
const FEWEST_COMBINED = 16;

export const requestedPaths = ({ simulation }: Job): number =>
  simulation?.paths ?? (simulation?.tolerance ? MOST_PATHS_TO_A_TOLERANCE : DEFAULT_PATHS);

export interface Scenarios {
  setting: Setting;
  products: ListedProduct[];
  base: Scenario;
  differences: Difference[];
}

export interface Pricing {
  plan: Plan;
  /** How many path indexes to run. Each is an antithetic pair, where there are pairs. */
  draws: number;
  /** Paths to an index: 2 with pairs, else 1. */
  copies: number;
  /** One for each of the plan's statistics. */
  tallies: Tally[];
  /** Each product's own. */
  priceTallies: Tally[];
  running(): Sensitivity;
  total(): Estimate;
  valuations(): { whole: Valuation; products: Valuation[] };
}

/** A figure that is worked out for each product, and for the book as their sum. */
type Summed = (product?: number) => Sensitivity;

/** Sobol rounds up to whole blocks of every scramble, with blocks small enough to waste little. */
export function sobolShape(
  draws: number,
  largestBlock: number,
  hasTolerance: boolean,
): { blockSize: number; draws: number } {
  enforceLimit(draws, MOST_SOBOL_PATHS, 'simulation.paths', 'Sobol paths');
  const fitting = 2 ** Math.floor(Math.log2(draws / SCRAMBLES / 8));
  const blockSize = Math.max(SMALLEST_BLOCK, Math.min(largestBlock, fitting, hasTolerance ? 256 : Infinity));
  return { blockSize, draws: blockSize * SCRAMBLES * Math.ceil(draws / blockSize / SCRAMBLES) };
}

function closedForm(compute: () => number | undefined, notional: number): { analytic?: number } {
  try {
    const value = compute();
    return value !== undefined && Number.isFinite(value) ? { analytic: notional * value } : {};
  } catch (error) {
    // A closed form may refuse terms that the simulation accepts.
    if (error instanceof MontegpuError) return {};
    throw error;
  }
}

function exerciseOf({ exerciseSites, rules = [] }: Contract): Valuation['exercise'] {
  return exerciseSites
    .flatMap(({ times, by }, site) =>
      times.map((time, date) => ({ time, by, probability: rules[site][date].probability })),
    )
    .sort((a, b) => a.time - b.time);
}

const largestOf = (notionals: number[]): number => Math.max(...notionals.map(Math.abs)) || 1;

/** The base scenario; for a large book that needs no raw figures, rewritten to take its sums in the kernel. */
function baseOf({ setting, products, base, differences }: Scenarios, { coefficients }: Reduction): Scenario {
  const { book, notionals } = base;
  const needsRawFigures = differences.length > 0 || book.contracts.some(({ caplets }) => caplets.length > 0);
  if (needsRawFigures || products.length < FEWEST_COMBINED) return base;
  const betas = products.map((_, i) => coefficients[i]?.[0] ?? []);
  const weights = notionals.map((notional) => notional / largestOf(notionals));
  return { notionals, book: writeBook(setting, products, book.contracts[0].surroundings.wants, { betas, weights }) };
}

export async function layOutPricing(scenarios: Scenarios, reduction: Reduction): Promise<Pricing> {
  const [{ setting, differences }, { isAntithetic, coefficients }] = [scenarios, reduction];
  const base = baseOf(scenarios, reduction);
  const { contracts, totalColumns } = base.book;
  const { job, kernel, stage } = setting;
  const { seed = DEFAULT_SEED, sampler = 'philox', tolerance } = job.simulation ?? {};
  const copies = isAntithetic ? 2 : 1;
  const passes: Pass[] = [];
  const firstColumns = new Map<Scenario, number>();
  let columns = 0;
  const bumped = differences.flatMap(({ quotients }) => [...new Set(quotients)].flatMap(({ terms }) => terms));
  for (const scenario of new Set([base, ...bumped.map((term) => term.scenario)])) {
    firstColumns.set(scenario, columns);
    passes.push(...passesOf(scenario.book, isAntithetic, columns));
    columns += copies * scenario.book.columns;
  }
  const termsOf = (scenario: Scenario, column: number, weight: number) =>
    Array.from({ length: copies }, (_, copy) => ({
      column: (firstColumns.get(scenario) ?? 0) + copy * scenario.book.columns + column,
      weight,
    }));

  const estimands: Estimand[] = [];
  const tallies: Tally[] = [];
  const tally = (estimand: Estimand): Tally => {
    estimands.push(estimand);
    tallies.push(new Tally(estimand, sampler === 'sobol'));
    return tallies[tallies.length - 1];
  };
  const summed = (parts: Estimand[], together = sumOf(parts)): { own: Tally[]; read: Summed } => {
    const own = parts.map(tally);
    const whole = parts.length > 1 ? tally(together) : own[0];
    const read: Summed = (product) =>
      product === undefined
        ? { value: total(own.map(({ value }) => value)), standardError: whole.standardError }
        : { value: own[product].value, standardError: own[product].standardError };
    return { own, read };
  };
  const controlled = ({ controls }: Contract, column: number, notional: number, betas: number[] = []): Estimand => {
    const used = controls.flatMap((control, i) => (betas[i] ? [{ ...control, beta: betas[i] }] : []));
    return {
      statistic: [
        ...termsOf(base, column, 1),
        ...(totalColumns ? [] : used).flatMap((control) => termsOf(base, control.column, -control.beta)),
      ],
      scale: notional / copies,
      constant: notional * total(used.map(({ beta, mean }) => beta * mean)),
    };
  };

  const wholeBook = totalColumns && {
    statistic: totalColumns.flatMap((column) => termsOf(base, column, 1)),
    scale: largestOf(base.notionals) / copies,
    constant: 0,
  };
  const prices = summed(
    contracts.map((contract, i) => controlled(contract, contract.column, base.notionals[i], coefficients[i]?.[0])),
    wholeBook,
  );
  const caplets = contracts.map((contract, i) =>
    contract.caplets.map(({ column }, k) =>
      tally(controlled(contract, column, base.notionals[i], coefficients[i]?.[k + 1])),
    ),
  );
  const sensitivities = differences.map(({ quotients }) =>
    summed(
      quotients.map(({ terms, divisor }, i) => {
        const unit = Math.max(...terms.map(({ scenario }) => Math.abs(scenario.notionals[i]))) || 1;
        const statistic = terms.flatMap(({ scenario, weight }) =>
          termsOf(scenario, scenario.book.contracts[i].column, (weight * scenario.notionals[i]) / unit),
        );
        return { statistic, scale: unit / divisor / copies, constant: 0 };
      }),
    ),
  );

  const estimate = (product?: number): Estimate => {
    const { value, standardError } = prices.read(product);
    const reach = CONFIDENCE[sampler] * standardError;
    return { price: value, standardError, confidence95: [value - reach, value + reach] };
  };
  const greeks = (product?: number): Pick<Valuation, 'greeks'> => {
    const byName = new Map<string, Greek>();
    differences.forEach(({ greek, label }, k) => {
      const figure = sensitivities[k].read(product);
      byName.set(
        greek,
        label ? ([...((byName.get(greek) ?? []) as Sensitivity[]), { ...label, ...figure }] as Greek) : figure,
      );
    });
    return job.greeks ? { greeks: Object.fromEntries(byName) } : {};
  };
  const valuation = (contract: Contract, i: number): Valuation => ({
    ...estimate(i),
    ...closedForm(contract.closedForm, base.notionals[i]),
    ...greeks(i),
    ...(caplets[i].length > 0 && {
      caplets: contract.caplets.map((caplet, k) => {
        const { value, standardError } = caplets[i][k];
        return {
          start: caplet.start,
          end: caplet.end,
          price: value,
          standardError,
          ...closedForm(caplet.closedForm, base.notionals[i]),
        };
      }),
    }),
    ...(contract.exerciseSites.length > 0 && { exercise: exerciseOf(contract) }),
    controls: [...new Set(contract.controls.filter((_, k) => coefficients[i]?.[0][k]).map(({ name }) => name))],
  });

  const key = keyOf(seed);
  const wanted = Math.ceil(requestedPaths(job) / copies);
  const largestBlock = blockSizeFor(columns + passes.length);
  const { blockSize, draws } =
    sampler === 'sobol'
      ? sobolShape(wanted, largestBlock, tolerance !== undefined)
      : { blockSize: largestBlock, draws: wanted };
  const sobol = sampler === 'sobol' && stage.steps > 0 ? await planSobol(stage.steps, kernel.normals, key) : undefined;
  return {
    plan: { key, passes, columns, blockSize, statistics: estimands.map(({ statistic }) => statistic), sobol },
    draws,
    copies,
    running: () => prices.read(),
    tallies,
    priceTallies: prices.own,
    total: () => estimate(),
    valuations() {
      const products = contracts.map(valuation);
      if (!job.products) return { whole: products[0], products };
      const analytic = products.every((each) => each.analytic !== undefined) && {
        analytic: total(products.map((each) => each.analytic ?? 0)),
      };
      return {
        whole: {
          ...estimate(),
          ...analytic,
          ...greeks(),
          controls: [...new Set(products.flatMap(({ controls }) => controls))],
        },
        products,
      };
    },
  };
}
