// Where a table of numbers is kept on the device. A kernel reads vector i of the table `name` as nameAt(i).
import { type Binding, IMAGE_SIDE, IMAGES } from './pipelines.js';

export interface Reader {
  binding: Binding;
  declaration(index: number): string;
}

export interface BoundTable extends Reader {
  values: Float32Array | Uint32Array;
  /** A buffer's size. */
  bytes: number;
}

export const SMALLEST_TABLE_BYTES = 4096;

/** WGSL for the place of a texel, counting line after line. */
export const texel = (index: string): string => `vec2u(${index} % ${IMAGE_SIDE}u, ${index} / ${IMAGE_SIDE}u)`;

function declared(name: string, variable: string, type: string, read = `${name}[i]`): Reader['declaration'] {
  return (index) => `@group(0) @binding(${index}) ${variable};\nfn ${name}At(i: u32) -> ${type} { return ${read}; }`;
}

/** For a table of any length. llvmpipe takes up to 8 ns for each number from a storage buffer, and under 1 from an image. */
export function readerOf(name: string, isImage: boolean, entries: 'floats' | 'words' = 'floats'): Reader {
  const type = entries === 'floats' ? 'vec4f' : 'vec4u';
  if (!isImage)
    return {
      binding: 'read-only-storage',
      declaration: declared(name, `var<storage, read> ${name}: array<${type}>`, type),
    };
  const variable = `var ${name}: texture_storage_2d<${IMAGES[entries].format}, read>`;
  return { binding: entries, declaration: declared(name, variable, type, `textureLoad(${name}, ${texel('i')})`) };
}

export function filled(reader: Reader, values: BoundTable['values']): BoundTable {
  return { ...reader, values, bytes: 16 * Math.ceil(values.length / 4) };
}

/** A uniform buffer where that fits, else a storage buffer. */
export function inBuffer(name: string, values: Float32Array, uniformBytes: number): BoundTable {
  // A uniform table's length is part of the source, so it is rounded far up, and seldom changes.
  const needed = Math.max(values.byteLength, SMALLEST_TABLE_BYTES);
  const bytes = Math.min(uniformBytes, 4 ** Math.ceil(Math.log2(needed) / 2));
  if (needed > bytes) return filled(readerOf(name, false), values);
  const declaration = declared(name, `var<uniform> ${name}: array<vec4f, ${bytes / 16}>`, 'vec4f');
  return { values, binding: 'uniform', bytes, declaration };
}

export const inImage = (name: string, values: Float32Array): BoundTable => filled(readerOf(name, true), values);
