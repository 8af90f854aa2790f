// Where a table of numbers is kept on the device. A kernel reads vector i of the table `name` as nameAt(i).
import { type Binding, IMAGE } from './pipelines.js';

export interface BoundTable {
  values: Float32Array;
  binding: Binding;
  /** A buffer's size. */
  bytes: number;
  declaration(index: number): string;
}

export const SMALLEST_TABLE_BYTES = 4096;

function bound(name: string, variable: string, read = `${name}[i]`): Pick<BoundTable, 'declaration'> {
  return {
    declaration: (index) =>
      `@group(0) @binding(${index}) ${variable};\nfn ${name}At(i: u32) -> vec4f { return ${read}; }`,
  };
}

/** A uniform buffer where that fits, else a storage buffer. */
export function inBuffer(name: string, values: Float32Array, uniformBytes: number): BoundTable {
  // A uniform table's length is part of the source, so it is rounded far up, and seldom changes.
  const needed = Math.max(values.byteLength, SMALLEST_TABLE_BYTES);
  const bytes = Math.min(uniformBytes, 4 ** Math.ceil(Math.log2(needed) / 2));
  if (needed <= bytes)
    return { values, binding: 'uniform', bytes, ...bound(name, `var<uniform> ${name}: array<vec4f, ${bytes / 16}>`) };
  const variable = `var<storage, read> ${name}: array<vec4f>`;
  return { values, binding: 'read-only-storage', bytes: 16 * Math.ceil(values.length / 4), ...bound(name, variable) };
}

export function inImage(name: string, values: Float32Array): BoundTable {
  const read = `textureLoad(${name}, vec2u(i % ${IMAGE.side}u, i / ${IMAGE.side}u))`;
  return {
    values,
    binding: 'image',
    bytes: 0,
    ...bound(name, `var ${name}: texture_storage_2d<${IMAGE.format}, read>`, read),
  };
}
