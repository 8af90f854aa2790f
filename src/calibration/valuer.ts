// The model's figure for every quote: by closed form where there is one, else by Monte Carlo on fixed random numbers.
import { setUpProducts } from '../engine/book.js';
import type { Engine } from '../engine/engine.js';
import { DEFAULT_SEED } from '../engine/pricing.js';
import { invalid, MontegpuError } from '../job/errors.js';
import type { Job, Simulation } from '../job/job-schema.js';
import type { ModelSpec } from '../job/model-schema.js';
import { closedFormOf, type Market } from './closed-forms.js';
import { reworded } from './reworded.js';
import type { PriceTarget, Target } from './targets.js';
import { yieldVolatilities } from './yield-volatility.js';

export interface Valuation {
  value: number;
  standardError?: number;
}

export interface Valuer {
  /** The settings that every trial runs with, if any quote needs Monte Carlo. */
  simulation: Simulation | undefined;
  /** Whether a price jumps as the parameters move: an exercise rule is refitted, or a payoff has a step. */
  isRough: boolean;
  value(model: ModelSpec): Promise<{ valuations: Valuation[]; warnings: string[] }>;
}

export interface Workshop {
  /** The job's clock, curve, starting model and simulation. */
  base: Job;
  marketOf(model: ModelSpec): Market;
  engine(): Promise<Engine>;
  signal: AbortSignal;
}

const DEFAULT_PATHS = 2 ** 16;
const hasProduct = (target: Target): target is PriceTarget => 'product' in target;

/** Whatever the engine would choose afresh for each model is chosen once, so that prices are smooth in the parameters. */
function fixedSimulation(book: Job): Pick<Valuer, 'simulation' | 'isRough'> {
  const { simulation = {} } = book;
  if (simulation.tolerance !== undefined)
    throw invalid('simulation.tolerance', 'cannot be used in a fit, whose trials must share their paths; give paths');
  const { model, timeline, isExercisable } = setUpProducts(book, () => undefined);
  const { times } = timeline;
  const hasExercise = isExercisable.includes(true);
  const grid = Math.max(timeline.stepsPerYear, hasExercise ? (times.length - 1) / times[times.length - 1] : 0);
  const { paths = DEFAULT_PATHS, seed = DEFAULT_SEED, varianceReduction = 'auto', stepsPerYear } = simulation;
  return {
    simulation: {
      ...simulation,
      paths,
      seed,
      varianceReduction: varianceReduction === 'auto' ? 'none' : varianceReduction,
      ...(model.stepsPerYear && !stepsPerYear && { stepsPerYear: Math.ceil(grid) }),
    },
    isRough: hasExercise || (book.products ?? []).some(({ type }) => ['digital', 'barrier', 'script'].includes(type)),
  };
}

/** `probe` is a model near the starting one: a closed form that holds only at the start is of no use. */
export function createValuer(targets: Target[], probe: ModelSpec | 'monteCarlo', workshop: Workshop): Valuer {
  const { base, marketOf, signal } = workshop;
  const markets = probe === 'monteCarlo' ? [] : [marketOf(base.model), marketOf(probe)];
  const priced = targets.filter(hasProduct);
  const simulated = priced.filter(
    ({ product, path }) => !markets.length || markets.some((each) => closedFormOf(product, path, each) === undefined),
  );
  const exact = priced.filter((target) => !simulated.includes(target));
  const yields = targets.flatMap((target) => (hasProduct(target) ? [] : [target]));
  const book = { ...base, products: simulated.map(({ product }) => product) };
  const { simulation, isRough } = simulated.length ? fixedSimulation(book) : { simulation: undefined, isRough: false };
  const inQuotes = (text: string): string =>
    text.replace(/^products\.(\d+)/, (_, index) => `${simulated[Number(index)].path}.product`);

  async function simulate(model: ModelSpec): Promise<{ prices: Valuation[]; warnings: string[] }> {
    try {
      const { products = [], warnings } = await (await workshop.engine()).price(
        { ...book, model, simulation },
        { signal },
      );
      const prices = products.map(({ price, standardError }) => ({ value: price, standardError }));
      return { prices, warnings: warnings.map(inQuotes) };
    } catch (error) {
      if (!(error instanceof MontegpuError && error.path)) throw error;
      throw reworded(error, inQuotes(error.path));
    }
  }

  return {
    simulation,
    isRough,
    async value(model) {
      const found = new Map<Target, Valuation>();
      const market = marketOf(model);
      for (const target of exact) {
        const value = closedFormOf(target.product, target.path, market);
        if (value === undefined || !Number.isFinite(value))
          throw invalid('model', `gives no finite price for ${target.path}`);
        found.set(target, { value });
      }
      const volatilities = yields.length ? yieldVolatilities(yields, { ...base, model }, market) : [];
      for (const [i, value] of volatilities.entries()) found.set(yields[i], { value });
      const { prices, warnings } = simulation ? await simulate(model) : { prices: [], warnings: [] };
      for (const [i, price] of prices.entries()) found.set(simulated[i], price);
      return { valuations: targets.flatMap((target) => found.get(target) ?? []), warnings };
    },
  };
}
