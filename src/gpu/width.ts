// How many paths an invocation follows. Kernels are written in types that hold a figure for each of them.
import { range } from '../models/model.js';

/** A GPU wants one. On llvmpipe four share each table read, and their chains of arithmetic overlap in the processor. */
export type Width = 1 | 4;

/** Those types; `ofAll`, for a figure that the paths have in common; and each path's own vector of the general table. */
export function widthCode(width: Width): string {
  const vector = (scalar: string): string => (width === 1 ? scalar : `vec${width}<${scalar}>`);
  const part = (name: string, place: number): string => (width === 1 ? name : `${name}[${place}]`);
  const places = range(width);
  return `const WIDTH = ${width}u;
alias Real = ${vector('f32')};
alias Whole = ${vector('i32')};
alias Word = ${vector('u32')};
alias Truth = ${vector('bool')};
const PLACES = Word(${places});
fn ofAll(same: Real) -> f32 { return ${part('same', 0)}; }
fn tableAtEach(cell: Word) -> array<Real, 4> {
${places.map((i) => `let c${i} = tableAt(${part('cell', i)});`).join('\n')}
return array(${range(4).map((entry) => `Real(${places.map((i) => `c${i}[${entry}]`)})`)});
}
`;
}
