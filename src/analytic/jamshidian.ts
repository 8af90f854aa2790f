// With one factor x, exercising an option on a coupon bond is worth Σ weightᵢ exp(offsetᵢ − loadingᵢ x), the strike
// being one more term. Once the states in which that is positive are known, each term is priced alone, under its own
// forward measure. This is Jamshidian's decomposition, in a form that also allows negative coupons.

import { normalMass } from './normal.js';
import { findRoot } from './root.js';

export interface ExponentialTerm {
  weight: number;
  offset: number;
  loading: number;
}

/** A payment worth `weight` today, whose value at expiry is proportional to exp(−loading · Z). */
export type LognormalPayment = Omit<ExponentialTerm, 'offset'>;

const SEARCH_CELLS = 64;

/** The intervals on which the terms' sum is positive. One that reaches `low` or `high` is extended to infinity. */
export function exerciseIntervals(terms: readonly ExponentialTerm[], low: number, high: number): [number, number][] {
  // Scaled by the largest exponential, which keeps the sign and cannot overflow.
  const gain = (x: number): number => {
    let [largest, sum] = [-Infinity, 0];
    for (const { offset, loading } of terms) largest = Math.max(largest, offset - loading * x);
    for (const { weight, offset, loading } of terms) sum += weight * Math.exp(offset - loading * x - largest);
    return sum;
  };
  // Descartes' rule: the sum has no more roots than its weights, ordered by loading, have changes of sign.
  const ordered = terms.filter(({ weight }) => weight !== 0).sort((a, b) => a.loading - b.loading);
  const signChanges = ordered.filter(({ weight }, i) => i > 0 && weight > 0 !== ordered[i - 1].weight > 0).length;
  const cells = signChanges > 1 ? SEARCH_CELLS : 1;
  const width = (high - low) / cells;
  const intervals: [number, number][] = gain(low) > 0 ? [[-Infinity, Infinity]] : [];
  for (let cell = 1; cell <= cells; cell++) {
    const end = low + cell * width;
    const last = intervals.at(-1);
    const isOpen = last?.[1] === Infinity;
    if (gain(end) > 0 === isOpen) continue;
    const root = findRoot(gain, end - width, end, 1e-14 * width);
    if (isOpen) last[1] = root;
    else intervals.push([root, Infinity]);
  }
  return intervals;
}

/** E max(Σ weightᵢ exp(−loadingᵢ Z − ½ loadingᵢ²), 0) for a standard normal Z. */
export function lognormalSumOption(payments: readonly LognormalPayment[]): number {
  const terms = payments.map(({ weight, loading }) => ({ weight, loading, offset: -0.5 * loading * loading }));
  const reach = 12 + terms.reduce((largest, { loading }) => Math.max(largest, Math.abs(loading)), 0);
  let price = 0;
  for (const [from, to] of exerciseIntervals(terms, -reach, reach)) {
    for (const { weight, loading } of terms) price += weight * normalMass(from + loading, to + loading);
  }
  return price;
}
