// Passes that differ only after their last step, as many bumps do, walk each path once and give it several endings.
import type { Pass } from '../plan/plan.js';
import type { AssembledKernel } from './assemble.js';
import { type BoundTable, SMALLEST_TABLE_BYTES } from './table-binding.js';

export interface Walk {
  pass: Pass;
  kernel: AssembledKernel;
  /** For each pass that it serves: its first column, then the constants of its ending. */
  endings: number[][];
}

const areEqual = (a: BoundTable['values'], b: BoundTable['values']): boolean =>
  a.length === b.length && a.every((value, i) => value === b[i]);

function canServe(walk: Walk, { isMirrored }: Pass, { ending, tables, source }: AssembledKernel): boolean {
  return (
    ending !== undefined &&
    4 * ending.length * (walk.endings.length + 1) <= SMALLEST_TABLE_BYTES &&
    isMirrored === walk.pass.isMirrored &&
    tables.every(({ values }, i) => areEqual(values, walk.kernel.tables[i].values)) &&
    source === walk.kernel.source
  );
}

export function walksOf(passes: Pass[], kernelOf: (pass: Pass) => AssembledKernel): Walk[] {
  const walks: Walk[] = [];
  for (const pass of passes) {
    const kernel = kernelOf(pass);
    const ending = kernel.ending?.with(0, pass.firstColumn) ?? [];
    const walk = walks.find((each) => canServe(each, pass, kernel));
    if (walk) walk.endings.push(ending);
    else walks.push({ pass, kernel, endings: [ending] });
  }
  return walks;
}
