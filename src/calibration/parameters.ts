// Which numbers of a model a fit may move, how far, and the model that given values make.
import type { CheckedCalibration } from '../job/calibration-schema.js';
import { invalid } from '../job/errors.js';
import { enforceLimit } from '../job/limits.js';
import { type ModelSpec, modelSchema } from '../job/model-schema.js';
import { printable, quoted, suggestion } from '../job/wording.js';
import type { Variable } from './optimiser.js';

export interface Parameter extends Variable {
  key: string;
}

/** A number in the model. An entry of a correlation matrix stands in two places. */
interface Slot {
  key: string;
  places: string[][];
  value: number;
}

type Tree = { [key: string]: unknown };

const MOST_PARAMETERS = 200;
/** Keys that hold a grid or a label, and no parameter. */
const LAYOUT = new Set(['type', 'name', 'expiries', 'strikes', 'times', 'spots', 'maturities', 'forwardsPerYear']);
const RESERVED = /^(?:t|tau|f|spot|min|max|abs|exp|log|sqrt|pow)$/;
const NAME = /(?<![\w.$])[A-Za-z_]\w*/g;
/** Stands for zero where a domain leaves zero out. */
const LEAST_POSITIVE = 1e-10;

const isTree = (node: unknown): node is Tree => typeof node === 'object' && node !== null;
const isWithin = (key: string, parent: string): boolean => key === parent || key.startsWith(`${parent}.`);

/** `key` is the user's name for `path`: it leaves out the last index of a [time, value] pair. */
function slotsIn(node: unknown, path: string[], key: string[]): Slot[] {
  if (typeof node === 'number') return [{ key: key.join('.'), places: [path], value: node }];
  if (!isTree(node)) return [];
  const isTable = Array.isArray(node) && Array.isArray(node[0]) && path.at(-1) !== 'values';
  if (!isTable) {
    return Object.entries(node).flatMap(([name, child]) =>
      LAYOUT.has(name) ? [] : slotsIn(child, [...path, name], [...key, name]),
    );
  }
  const rows = node as unknown as unknown[][];
  if (path[0] !== 'correlation' || Array.isArray(rows[0][1]))
    return rows.flatMap(([, value], i) => slotsIn(value, [...path, `${i}`, '1'], [...key, `${i}`]));
  return rows.flatMap((row, i) =>
    row.slice(i + 1, rows.length).map((value, offset) => {
      const cell = [`${i}`, `${i + 1 + offset}`];
      const places = [cell, cell.toReversed()].map((indexes) => [...path, ...indexes]);
      return { key: [...key, ...cell].join('.'), places, value: value as number };
    }),
  );
}

function nodeAt(root: unknown, path: string[]): unknown {
  return path.reduce((node, name) => (isTree(node) && Object.hasOwn(node, name) ? node[name] : undefined), root);
}

/** A copy with the slots set, and with each constant written into the formulas. */
function modelWith(model: ModelSpec, slots: Slot[], values: number[], constants: Map<string, number>): ModelSpec {
  const known = new Map(constants);
  for (const [i, { key, places }] of slots.entries()) if (places.length === 0) known.set(key, values[i]);
  const written = (name: string): string => {
    const value = known.get(name);
    return value === undefined ? name : value < 0 ? `(${value})` : `${value}`;
  };
  const copy = JSON.parse(JSON.stringify(model), (key, node) =>
    typeof node === 'string' && known.size > 0 && !LAYOUT.has(key) ? node.replace(NAME, written) : node,
  );
  for (const [i, { places }] of slots.entries()) {
    for (const place of places) {
      const parent = nodeAt(copy, place.slice(0, -1));
      if (isTree(parent)) parent[place[place.length - 1]] = values[i];
    }
  }
  return copy;
}

/** Asked of the model's schema, so that domains are stated once. */
function domainOf(model: ModelSpec, slot: Slot): [lower: number, upper: number] {
  const allows = (value: number): boolean =>
    modelSchema.safeParse(modelWith(model, [slot], [value], new Map())).success;
  if (allows(-2)) return [-Infinity, Infinity];
  if (allows(-1)) return [-1, 1];
  return [allows(0) ? 0 : Math.min(LEAST_POSITIVE, slot.value), Infinity];
}

/** The size against which a parameter's changes are measured once it is itself near zero. */
function leastScale({ key, value, places }: Slot, lower: number): number {
  if (/correlation/.test(key)) return 0.5;
  if (/(?:^|\.)(?:meanReversion|h)(?:\.|$)|\.gamma$/.test(key)) return 0.1;
  if (lower >= 0) return 0.01 * value || 1e-4;
  return places.length === 0 ? 0.3 * Math.abs(value) || 0.01 : 0.01;
}

function constantSlots({ model, constants = {} }: CheckedCalibration, taken: Slot[]): Slot[] {
  const used = new Set<string>();
  JSON.stringify(model, (key, node) => {
    if (typeof node === 'string' && !LAYOUT.has(key)) for (const name of node.match(NAME) ?? []) used.add(name);
    return node;
  });
  const states = model.type === 'sde' ? model.states.map(({ name }) => name) : [];
  return Object.entries(constants).map(([key, value]) => {
    const path = `constants.${printable(key)}`;
    if (RESERVED.test(key) || states.includes(key) || taken.some((slot) => isWithin(slot.key, key)))
      throw invalid(path, 'this name already has a meaning in the model; choose another');
    if (!used.has(key)) throw invalid(path, "none of the model's formulas uses this name");
    return { key, places: [], value };
  });
}

function slotsNamed(given: string, slots: Slot[], model: ModelSpec, path: string): Slot[] {
  const key = given.replace(/^model\./, '');
  const found = slots.filter((slot) => isWithin(slot.key, key) || slot.places.some((place) => place.join('.') === key));
  if (found.length > 0) return found;
  if (typeof nodeAt(model, key.split('.')) === 'string' && !LAYOUT.has(key)) {
    const advice = 'name its unknowns in constants and fit those, or start from a number or [[time, value], ...]';
    throw invalid(path, `${quoted(key)} is a formula; ${advice}`);
  }
  const names = [...new Set(slots.map((slot) => slot.key.replace(/(?:\.\d+)+$/, '')))];
  throw invalid(path, `${quoted(key)} has no starting value in the model; ${suggestion(key, names)}`);
}

export function chooseParameters(job: CheckedCalibration): {
  parameters: Parameter[];
  modelAt(values: number[]): ModelSpec;
} {
  const { model, fit, bounds = {}, constants = {} } = job;
  const inModel = slotsIn(model, [], []);
  const all = [...inModel, ...constantSlots(job, inModel)];
  const slots = [...new Set(fit.flatMap((key, i) => slotsNamed(key, all, model, `fit.${i}`)))];
  enforceLimit(slots.length, MOST_PARAMETERS, 'fit', 'parameters');
  const parameters = slots.map((slot): Parameter => {
    const [lower, upper] = domainOf(model, slot);
    return { key: slot.key, start: slot.value, lower, upper, leastScale: leastScale(slot, lower) };
  });
  for (const [key, [lower, upper]] of Object.entries(bounds)) {
    const path = `bounds.${printable(key)}`;
    const bounded = slotsNamed(key, all, model, path).flatMap((slot) => parameters[slots.indexOf(slot)] ?? []);
    if (bounded.length === 0) throw invalid(path, 'is not among the keys in fit');
    for (const parameter of bounded) {
      parameter.lower = Math.max(parameter.lower, lower ?? -Infinity);
      parameter.upper = Math.min(parameter.upper, upper ?? Infinity);
      if (parameter.lower >= parameter.upper) throw invalid(path, `leaves ${parameter.key} no room to move`);
      if (parameter.start < parameter.lower || parameter.start > parameter.upper)
        throw invalid(path, `must hold the starting value of ${parameter.key}, ${parameter.start}`);
    }
  }
  const fixed = new Map(Object.entries(constants));
  return { parameters, modelAt: (values) => modelWith(model, slots, values, fixed) };
}
