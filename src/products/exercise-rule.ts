// The shape of a least-squares exercise rule, shared by the product that applies it and the engine that fits it.
import { range } from '../models/model.js';

/** Where a product offers exercise, on one or more dates. */
export interface ExerciseSite {
  by: 'holder' | 'issuer';
  times: number[];
  /** Whether exercise for nothing, or less, is ruled out. */
  needsPositiveValue: boolean;
  /** Nothing follows, so no rule is needed. */
  isFinal: boolean;
  /** In training, each date takes `width` columns from `firstColumn` on, and each figure is one of them. */
  firstColumn: number;
  width: number;
  figures: Figures<number>;
}

/** What the regression needs of a date. */
export interface Figures<Figure> {
  /** Of exercise. */
  value: Figure;
  /** 0 where the offer is not reached. */
  deflator: Figure;
  /** Today's value of the payments so far, where there can be any. */
  paidSoFar: Figure | undefined;
  hedge: Figure | undefined;
  regressors: Figure[];
}

export function mapFigures<From, To>(figures: Figures<From>, convert: (figure: From) => To): Figures<To> {
  const [paidSoFar, hedge] = [figures.paidSoFar, figures.hedge].map((each) =>
    each === undefined ? undefined : convert(each),
  );
  const [value, deflator, ...regressors] = [figures.value, figures.deflator, ...figures.regressors].map(convert);
  return { value, deflator, paidSoFar, hedge, regressors };
}

/** Standardised regressors are squashed to within this, x/√(1 + (x/REACH)²), so that outliers do not steer a polynomial. */
export const REACH = 4;

/** A value of going on that no offer beats. */
export const NEVER = 1e36;

/** The value of going on is Σ coefficient · term, over the basis in the squashed (regressor − centre) · scale. */
export interface ExerciseRule {
  centres: number[];
  scales: number[];
  /** One for each term of the basis, then one for the value of exercise itself. None: never exercise. */
  coefficients: number[] | undefined;
  /** The share of the training paths that end here. */
  probability: number;
}

/** Term i > 0 is an earlier term times one regressor; term 0 is 1. */
export interface BasisTerm {
  parent: number;
  regressor: number;
}

const TERMS = [1, 6, 15, 24];
const MOST_TERMS = 36;

/** Every regressor, then products of them in order of degree, earlier regressors counting as more important. */
export function basis(regressors: number): BasisTerm[] {
  const wanted = regressors + 1 + Math.max(0, (TERMS[regressors] ?? MOST_TERMS) - regressors - 1);
  const cost = (regressor: number): number => 1 + (regressors > 2 ? 0.2 : 0) * regressor;
  const terms = [{ parent: 0, regressor: regressors - 1, cost: 0 }];
  const children = (parent: number) =>
    range(terms[parent].regressor + 1).map((regressor) => ({
      parent,
      regressor,
      cost: terms[parent].cost + cost(regressor),
    }));
  terms.push(...children(0));
  const candidates = range(regressors).flatMap((i) => children(i + 1));
  while (terms.length < wanted) {
    candidates.sort((a, b) => a.cost - b.cost);
    terms.push(...candidates.splice(0, 1));
    candidates.push(...children(terms.length - 1));
  }
  return terms;
}
