import type { Fault } from '../formula/expression.js';
import { enforceLimit, LIMITS } from '../job/limits.js';

/** Past this many, constants are read where they are used rather than held in registers. */
const MOST_HELD = 96;

/** One number among vectors whose names are a prefix and a count. */
export const component = (prefix: string, slot: number): string => `${prefix}${slot >> 2}.${'xyzw'[slot & 3]}`;

/** One number of a table, counting from the vector `offset`. */
export const entryOf = (table: string, slot: number, offset = ''): string =>
  `${table}At(${offset}${slot >> 2}u).${'xyzw'[slot & 3]}`;

/** The numbers that a kernel reads. They stay out of its source, so a change of market compiles nothing. */
export class Tables {
  readonly faults: Fault[] = [];
  private readonly constants: number[] = [];
  private readonly held: number[] = [];
  private readonly series: { values: Float64Array; steps: Int32Array | undefined }[] = [];
  private readonly blocks = new Map<Float64Array, number>();
  private blockEntries = 0;

  /** WGSL for a number that never changes. */
  constant(value: number): string {
    return entryOf('fixed', this.constants.push(value) - 1);
  }

  /** The same, for use in a loop. */
  heldConstant(value: number): string {
    if (this.held.length >= MOST_HELD) return this.constant(value);
    this.held.push(this.constants.push(value) - 1);
    return `c${this.constants.length - 1}`;
  }

  /** A placeholder for a number that changes by step, given for the listed steps or for all. See `placeRows`. */
  row(values: Float64Array, steps: Int32Array | undefined): string {
    return `ROW(${this.series.push({ values, steps }) - 1})`;
  }

  /** Adds whole vectors to the general table, once, and gives the index of the first. */
  block(values: Float64Array): number {
    const first = this.blocks.get(values) ?? this.blockEntries / 4;
    if (!this.blocks.has(values)) this.blockEntries += values.length;
    this.blocks.set(values, first);
    return first;
  }

  faultCode(fault: Fault): number {
    return this.faults.push(fault);
  }

  get seriesCount(): number {
    return this.series.length;
  }

  get heldDeclarations(): string[] {
    return this.held.map((slot) => `var<private> c${slot}: f32;`);
  }

  get heldLoads(): string[] {
    return this.held.map((slot) => `c${slot} = ${entryOf('fixed', slot)};`);
  }

  /** Vectors in the row that serves one turn of the loop. */
  private rowVectors(stepsATurn: number): number {
    return Math.ceil((stepsATurn * this.series.length) / 4);
  }

  /** Loads that row. */
  rowLoads(stepsATurn: number): string {
    const count = this.rowVectors(stepsATurn);
    return Array.from({ length: count }, (_, i) => `let row${i} = rowsAt(turn * ${count}u + ${i}u);`).join('\n');
  }

  /** Fills in the placeholders for the step at some place in its turn. */
  placeRows(code: string, place: number): string {
    return code.replace(/ROW\((\d+)\)/g, (_, series) => component('row', place * this.series.length + Number(series)));
  }

  pack(steps: number, stepsATurn: number): { fixed: Float32Array; rows: Float32Array; table: Float32Array } {
    const rowLength = 4 * this.rowVectors(stepsATurn);
    const rowEntries = rowLength * Math.ceil(steps / stepsATurn);
    for (const entries of [rowEntries, this.blockEntries]) {
      enforceLimit(entries, LIMITS.tableEntries, 'simulation', 'table entries', 'use fewer steps or a smaller book');
    }
    const rows = new Float32Array(rowEntries);
    this.series.forEach(({ values, steps: listed }, slot) => {
      for (let i = 0; i < values.length; i++) {
        const step = listed ? listed[i] : i;
        rows[Math.floor(step / stepsATurn) * rowLength + (step % stepsATurn) * this.series.length + slot] = values[i];
      }
    });
    const table = new Float32Array(this.blockEntries);
    for (const [block, first] of this.blocks) table.set(block, 4 * first);
    return { fixed: Float32Array.from(this.constants), rows, table };
  }
}
