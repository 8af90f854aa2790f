import { MontegpuError } from './errors.js';

/** Sizes past which a job is refused before anything is allocated. */
export const LIMITS = {
  steps: 1_000_000,
  years: 1000,
  products: 2000,
  /** Figures kept for each path: one a product, caplet, or observation of `simulate`. */
  columns: 8000,
  assets: 64,
  states: 32,
  factors: 16,
  humpedFactors: 6,
  regressors: 12,
  exerciseDates: 1500,
  bondsAnEvent: 2500,
  bondsAPath: 2_000_000,
  /** The length of a formula, times the dates on which it runs. */
  formulaWork: 2 ** 27,
  sensitivities: 500,
  columnsWithGreeks: 100_000,
  /** Turns of inner loops in one step of a kernel. */
  loopTurns: 40_000,
  variables: 256,
  forwards: 1500,
  /** Numbers in all the tables of one kernel. */
  tableEntries: 2 ** 25,
  formulaLength: 20_000,
  formulaDepth: 100,
  /** Operations in the compiled form of one product. */
  programSize: 20_000,
  jobBytes: 32 * 2 ** 20,
} as const;

export function enforceLimit(amount: number, limit: number, path: string, what: string, advice?: string): void {
  if (amount <= limit) return;
  const [shown, most] = [amount, limit].map((value) => Math.ceil(value).toLocaleString('en-US'));
  const reason = `${shown} ${what}, but the limit is ${most}${advice ? `; ${advice}` : ''}`;
  throw new MontegpuError('LIMIT_EXCEEDED', reason, { path });
}
