// A job under edit may have any shape, so the page treats it as plain JSON and leaves checking to the engine.
export type Json = null | boolean | number | string | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json | undefined };
export type Path = readonly string[];

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function valueAt(root: Json | undefined, [key, ...rest]: Path): Json | undefined {
  if (key === undefined) return root;
  const hasKey = typeof root === 'object' && root !== null && Object.hasOwn(root, key);
  return hasKey ? valueAt((root as JsonObject)[key], rest) : undefined;
}

/** A copy with the value at `path` replaced, or removed if it is undefined. */
export function withValue(root: JsonObject, path: Path, value: Json | undefined): JsonObject {
  const replace = (node: Json | undefined, [key, ...rest]: Path): Json | undefined => {
    if (key === undefined) return value;
    const child = replace(valueAt(node, [key]), rest);
    if (Array.isArray(node)) return node.with(Number(key), child ?? null);
    const entries = Object.entries({ ...(isObject(node) && node), [key]: child });
    return Object.fromEntries(entries.filter(([, each]) => each !== undefined));
  };
  return replace(root, path) as JsonObject;
}

export function onOneLine(value: Json | undefined): string {
  if (Array.isArray(value)) return `[${value.map(onOneLine).join(', ')}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return `{ ${entries.map(([key, each]) => `${JSON.stringify(key)}: ${onOneLine(each)}`).join(', ')} }`;
}

const LINE_WIDTH = 44;

/** Indented, but with whatever is short kept on one line. */
export function toText(value: Json | undefined, indent = ''): string {
  const line = onOneLine(value);
  if (typeof value !== 'object' || value === null || indent.length + line.length <= LINE_WIDTH) return line;
  const inner = `${indent}  `;
  const rows = Object.entries(value)
    .filter(([, each]) => each !== undefined)
    .map(([key, each]) => `${inner}${Array.isArray(value) ? '' : `${JSON.stringify(key)}: `}${toText(each, inner)}`);
  return `${line[0]}\n${rows.join(',\n')}\n${indent}${line.at(-1)}`;
}

/** What was typed in a field. Text that is no number, percentage or list stays text: a formula, date or tenor. */
export function fromTyped(text: string): Json {
  const [, digits = '', percentSign] = /^(.*?)\s*(%?)$/.exec(text.trim()) ?? [];
  const plain = /^[1-9]\d{0,2}([,_]\d{3})+$/.test(digits) ? digits.replace(/[,_]/g, '') : digits;
  const number = plain ? Number(plain) : Number.NaN;
  if (Number.isFinite(number)) return percentSign ? Number((number / 100).toPrecision(14)) : number;
  try {
    return /^\s*[[{]/.test(text) ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}
