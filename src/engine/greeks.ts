// Greeks as finite differences taken path by path, on the same draws and the same exercise rule as the price.
import { total } from '../formula/numbers.js';
import { invalid, MontegpuError } from '../job/errors.js';
import { jobSchema } from '../job/job-schema.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import { validate } from '../job/validate.js';
import { quoted } from '../job/wording.js';
import type { Surroundings } from '../products/contract.js';
import { type Book, type ListedProduct, listProducts, setUpProducts, writeBook } from './book.js';
import { type Profile, profileOf } from './bump-steps.js';
import { type Bump, bumpsFor } from './bumps.js';
import type { Setting } from './setting.js';

/** A book under one scenario, and each product's notional there. */
export interface Scenario {
  book: Book;
  notionals: number[];
}

/** A derivative: Σ weight · scenario's value, over `divisor`. */
interface Quotient {
  terms: { scenario: Scenario; weight: number }[];
  divisor: number;
}

export interface Difference {
  greek: string;
  label: Bump['label'];
  /** One for each product. */
  quotients: Quotient[];
}

/** Whole weights at whole multiples of the step, which f32 holds exactly; then the divisor, in steps. */
type Stencil = [weights: Record<number, number>, divisor: number];

const STENCILS: Record<'tiny' | 'central' | 'wide' | 'oneSided', Record<1 | 2, Stencil>> = {
  tiny: { 1: [{ 0: -1, 1: 1 }, 1], 2: [{ 0: 1, 1: -2, 2: 1 }, 1] },
  central: { 1: [{ '-1': -1, 1: 1 }, 2], 2: [{ '-1': 1, 0: -2, 1: 1 }, 1] },
  // Of fourth order, so that the step can be wide enough for a jump in the payoff to be sampled well.
  wide: { 1: [{ '-2': 1, '-1': -8, 1: 8, 2: -1 }, 12], 2: [{ '-2': -1, '-1': 16, 0: -30, 1: 16, 2: -1 }, 12] },
  oneSided: { 1: [{ 0: -3, 1: 4, 2: -1 }, 2], 2: [{ 0: 2, 1: -5, 2: 4, 3: -1 }, 1] },
};

/** Products whose steps are within this factor all take the smallest, and so share their scenarios. */
const ALIKE = 3;

/** Products that take the same difference. */
interface Group {
  jumps: boolean;
  away: number | undefined;
  step: number;
  members: number[];
}

function groupsOf(bump: Bump, profiles: Profile[]): Group[] {
  const groupFor = (profile: Profile, members: number[]): Group => {
    const { step, wideStep, away } = bump.steps(profile);
    return { jumps: profile.jumps, away, step: profile.jumps ? wideStep : step, members };
  };
  // A term of one product moves no other, so the rest can follow it.
  const owner = profiles[Number(/^products\.(\d+)\./.exec(bump.name)?.[1])];
  if (owner) return [groupFor(owner, [...profiles.keys()])];
  const wishes = profiles.map((profile, product) => groupFor(profile, [product]));
  const groups: Group[] = [];
  for (const wish of wishes.sort((a, b) => a.step - b.step)) {
    const group = groups.find(
      ({ jumps, away, step }) => jumps === wish.jumps && away === wish.away && wish.step <= ALIKE * step,
    );
    if (group) group.members.push(...wish.members);
    else groups.push(wish);
  }
  return groups;
}

/** Refuses a Greek that has no meaning here, before any time is spent on an exercise rule. */
export function checkGreeks(setting: Setting): void {
  for (const [i, greek] of (setting.job.greeks ?? []).entries()) bumpsFor(greek, `greeks.${i}`, setting);
}

export function planGreeks(
  setting: Setting,
  products: ListedProduct[],
  base: Scenario,
  wants: Surroundings['wants'],
): Difference[] {
  const profiles = products.map(({ spec }, i) => profileOf(setting, spec, base.book.contracts[i].bends));
  for (const [i, { jumpsToday, kinks }] of profiles.entries()) {
    if (jumpsToday && !kinks)
      setting.warn(`${products[i].path}: compares today's values, so its Greeks are wrong if one is near its level`);
  }
  const rules = products.map((product) => product.rules);
  const scenarios = new Map<string, Scenario>();

  function scenarioAt(bump: Bump, amount: number, path: string): Scenario {
    const name = `${bump.name} ${amount}`;
    const found = amount === 0 ? base : scenarios.get(name);
    if (found) return found;
    const { job, ...variation } = bump.apply(amount);
    const moved = setUpProducts(validate(jobSchema, job), () => undefined, { ...variation, base: setting });
    const listed = listProducts(job, rules);
    if (moved.stage.steps !== setting.stage.steps) throw invalid(path, 'moving it alone parts dates that coincide');
    const scenario = { book: writeBook(moved, listed, wants), notionals: listed.map(({ spec }) => spec.notional ?? 1) };
    scenarios.set(name, scenario);
    return scenario;
  }

  function quotientOf(greek: string, bump: Bump, { jumps, away, step }: Group, path: string): Quotient {
    const best = jumps ? STENCILS.wide : bump.isTiny ? STENCILS.tiny : STENCILS.central;
    // A figure at its bound can move one way only, and one beside a kink should.
    const oneSided = [away ?? 1, -(away ?? 1)].map((side) => [STENCILS.oneSided, (side * step) / 2] as const);
    const attempts = away ? oneSided : [[best, step] as const, ...oneSided];
    let refusal: MontegpuError | undefined;
    for (const [stencils, h] of attempts) {
      const [weights, divisor] = stencils[bump.order];
      try {
        const terms = Object.entries(weights).map(([multiple, weight]) => ({
          scenario: scenarioAt(bump, Number(multiple) * h, path),
          weight,
        }));
        return { terms, divisor: divisor * h ** bump.order };
      } catch (error) {
        if (!(error instanceof MontegpuError && error.isBadInput)) throw error;
        refusal ??= error;
      }
    }
    throw invalid(path, `${quoted(greek)} cannot be moved either way (${refusal?.message})`);
  }

  const greeks = setting.job.greeks ?? [];
  const wanted = greeks.flatMap((greek, i) =>
    greeks.indexOf(greek) < i
      ? []
      : bumpsFor(greek, `greeks.${i}`, setting).map((bump) => ({ greek, bump, path: `greeks.${i}` })),
  );
  enforceLimit(wanted.length, LIMITS.sensitivities, 'greeks', 'sensitivities', 'ask for fewer at a time');
  const groups = wanted.map(({ bump }) => groupsOf(bump, profiles));
  const columns = base.book.columns * total(groups.flat().map(({ jumps }) => (jumps ? 4 : 2)));
  enforceLimit(
    columns,
    LIMITS.columnsWithGreeks,
    'greeks',
    'figures for each path',
    'ask for fewer at a time, or split the book',
  );
  return wanted.map(({ greek, bump, path }, k) => {
    const quotients: Quotient[] = [];
    for (const group of groups[k]) {
      const quotient = quotientOf(greek, bump, group, path);
      for (const product of group.members) quotients[product] = quotient;
    }
    return { greek, label: bump.label, quotients };
  });
}
