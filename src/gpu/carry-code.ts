// What a path keeps in `carried`: its registers between slices, and a state too large for registers.
import { range } from '../models/model.js';
import { IMAGES } from './pipelines.js';
import { type Reader, texel } from './table-binding.js';
import type { Width } from './width.js';

export interface Carry extends Reader {
  /** The figures of a path. */
  figures: number;
  clear: string;
  resume: string;
  suspend: string;
  /** Rewrites a kernel's source to work on the stored state, if there is one. */
  relocate(source: string): string;
}

/** Declares `carried`, with kept(figure) to read it and keep(figure, value) to write. */
function storeOf(isImage: boolean, width: Width): Reader {
  const texels = range(width).map((place) => texel(`(WIDTH * at + ${place}u)`));
  const part = (place: number): string => (width === 1 ? 'value' : `value[${place}]`);
  const [variable, read, write] = isImage
    ? [
        `var carried: texture_storage_2d<${IMAGES.scratch.format}, read_write>`,
        `Real(${texels.map((each) => `textureLoad(carried, ${each}).x`)})`,
        texels.map((each, place) => `textureStore(carried, ${each}, vec4f(${part(place)}));`).join('\n'),
      ]
    : ['var<storage, read_write> carried: array<Real>', 'carried[at]', 'carried[at] = value;'];
  return {
    binding: isImage ? 'scratch' : 'storage',
    declaration: (index) => `@group(0) @binding(${index}) ${variable};
fn kept(figure: i32) -> Real { let at = keptAt(u32(figure)); return ${read}; }
fn keep(figure: i32, value: Real) { let at = keptAt(u32(figure)); ${write} }`,
  };
}

/** `registers` are those to save between slices; none if there is one slice. */
export function carryCode(
  storedStates: number,
  registers: string[] | undefined,
  { width, isLlvmpipe }: { width: Width; isLlvmpipe: boolean },
): Carry {
  const saved = registers ?? [];
  const [finished, fault] = [0, 1].map((i) => storedStates + saved.length + i);
  const lines = (...all: string[]): string => (registers ? all.join('\n') : '');
  return {
    ...storeOf(isLlvmpipe && storedStates > 0, width),
    figures: registers ? fault + 1 : storedStates,
    clear: storedStates ? `for (var i = 0; i < ${storedStates}; i++) { keep(i, ZERO); }` : '',
    resume: lines(
      ...saved.map((name, i) => `${name} = kept(${storedStates + i});`),
      `finished = u32(ofAll(kept(${finished}))); fault = Word(kept(${fault}));`,
    ),
    suspend: lines(
      ...saved.map((name, i) => `keep(${storedStates + i}, ${name});`),
      `keep(${finished}, Real(f32(finished))); keep(${fault}, Real(fault));`,
    ),
    relocate: (source) =>
      storedStates
        ? source.replace(/\bstate\[(\w+)\] = ([^;]+);/g, 'keep($1, $2);').replace(/\bstate\[(\w+)\]/g, 'kept($1)')
        : source,
  };
}
