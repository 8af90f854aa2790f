// Writes a job's products as path programs.
import { add, scale } from '../formula/arithmetic.js';
import { known, LARGEST } from '../formula/expression.js';
import { everyEntry } from '../formula/numbers.js';
import { assign, record, rejectCertainFaults } from '../formula/program.js';
import { invalid, MontegpuError } from '../job/errors.js';
import type { Job } from '../job/job-schema.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { ProductSpec } from '../job/product-schema.js';
import { nodesOfCode, type PathCode } from '../plan/plan.js';
import { Contract, type Surroundings } from '../products/contract.js';
import type { ExerciseRule } from '../products/exercise-rule.js';
import { PathBuilder } from '../products/path-builder.js';
import { writeProduct } from '../products/write-product.js';
import { type Market, type Setting, setUp, type Variation } from './setting.js';

export interface ListedProduct {
  spec: ProductSpec;
  path: string;
  /** For each place where it offers exercise, a rule for each date. Absent while they are being fitted. */
  rules?: ExerciseRule[][];
}

export interface Book {
  /** A large book takes several kernels, over the same paths. */
  codes: PathCode[];
  contracts: Contract[];
  columns: number;
  /** Where the book has a combination: each kernel's weighted sum of its products. */
  totalColumns?: number[];
}

/** Sums for the kernels to take themselves, which spares a large book most of its memory traffic. */
export interface Combination {
  /** For each product, the coefficient of each control. */
  betas: number[][];
  /** Each product's weight in the total. */
  weights: number[];
}

/** Compile time grows faster than a kernel's length, so a new kernel starts past this many operations. */
export const KERNEL_SIZE = 4000;

export function listProducts({ product, products }: Job, rules: ListedProduct['rules'][] = []): ListedProduct[] {
  if (product && products) throw invalid('products', 'cannot go with product; give one or the other');
  if (product) return [{ spec: product, path: 'product', rules: rules[0] }];
  if (!products) throw invalid('product', 'is required, or products for a book');
  return products.map((spec, i) => ({ spec, path: `products.${i}`, rules: rules[i] }));
}

export const productName = ({ name, type }: ProductSpec, index: number): string => name ?? `${type} ${index + 1}`;

/** Sets a job up for its products, and says which of them can be exercised early. */
export function setUpProducts(
  job: Job,
  warn: Market['warn'],
  variation?: Variation,
): Setting & { isExercisable: boolean[] } {
  const isExercisable: boolean[] = [];
  const setting = setUp(
    job,
    warn,
    (stage, market) => {
      const surroundings = {
        ...market,
        builder: new PathBuilder(stage),
        allocate: () => 0,
        wants: { controls: false, details: false },
      };
      for (const { spec, path } of listProducts(job)) {
        const contract = new Contract(path, surroundings, undefined);
        writeProduct(spec, contract);
        isExercisable.push(contract.exerciseSites.length > 0);
      }
    },
    variation,
  );
  return { ...setting, isExercisable };
}

export function codeOf({ kernel, stage }: Setting, builder: PathBuilder): PathCode {
  const code = { kernel, program: builder.build(), steps: stage.steps };
  if (code.steps > 0) rejectCertainFaults([...Object.values(kernel.inputs).flat(), ...(kernel.cell ?? [])]);
  const figures = [...nodesOfCode(code)].flatMap((node) =>
    node.kind === 'known' ? [node.value] : node.kind === 'spline' ? [node.coefficients] : [],
  );
  if (![...figures, ...kernel.initial].every((numbers) => everyEntry(numbers, (value) => Math.abs(value) < LARGEST))) {
    const reason =
      'its figures pass 1e37 within the life of the product; check that rates and volatilities are decimals, and times years';
    throw new MontegpuError('LIMIT_EXCEEDED', reason, { path: 'model' });
  }
  return code;
}

export function writeBook(
  setting: Setting,
  products: ListedProduct[],
  wants: Surroundings['wants'],
  combination?: Combination,
): Book {
  const book: Book = { codes: [], contracts: [], columns: 0, totalColumns: combination && [] };
  const allocate = (count: number): number => {
    book.columns += count;
    return book.columns - count;
  };
  while (book.contracts.length < products.length) {
    const builder = new PathBuilder(setting.stage);
    const total = combination && builder.variable();
    for (let i = book.contracts.length; i < products.length && builder.size <= KERNEL_SIZE; i++) {
      const { spec, path, rules } = products[i];
      const contract = new Contract(
        path,
        { ...setting, builder, allocate, wants, betas: combination?.betas[i] },
        rules,
      );
      writeProduct(spec, contract);
      enforceLimit(book.columns, LIMITS.columns, path, 'figures for each path', 'use a smaller book, or fewer dates');
      book.contracts.push(contract);
      if (total) builder.atEnd([assign(total, add(total, scale(combination.weights[i], contract.value)))]);
    }
    if (total) {
      book.totalColumns?.push(book.columns);
      builder.begin('products');
      builder.atEnd([record(known(allocate(1)), total)]);
    }
    book.codes.push(codeOf(setting, builder));
  }
  return book;
}
