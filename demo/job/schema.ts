// What the package's JSON Schema says of a field: its choices, its help text and its optional keys.
import jobSchema from 'montegpu/job.schema.json';
import { isObject, type Json, type JsonObject, type Path, valueAt } from './json.js';

export interface Schema {
  type?: string | string[];
  const?: Json;
  enum?: string[];
  default?: Json;
  description?: string;
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema | Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
}

export const formsOf = (schema: Schema): Schema[] => (schema.anyOf ?? schema.oneOf)?.flatMap(formsOf) ?? [schema];

/** The one of a field's forms that an object or list has. */
export function formOf(schema: Schema, value: Json | undefined): Schema {
  const fits = ({ type, properties }: Schema): boolean =>
    isObject(value)
      ? type === 'object' && [undefined, value.type ?? properties?.type?.const].includes(properties?.type?.const)
      : type === 'array';
  return formsOf(schema).find(fits) ?? {};
}

export function schemaAt(job: JsonObject, path: Path): Schema {
  return path.reduce((schema, key, depth) => {
    const { properties = {}, items } = formOf(schema, valueAt(job, path.slice(0, depth)));
    if (Object.hasOwn(properties, key)) return properties[key];
    return items && !Array.isArray(items) ? items : {};
  }, jobSchema);
}

/** The values that a field is limited to, if there are few. */
export function choicesOf(schema: Schema): Json[] | undefined {
  if (schema.type === 'boolean') return [false, true];
  const [first, ...others] = formsOf(schema);
  // Variance reduction is a word, or a list of words.
  const lists = others.map(({ items }) => (items as Schema | undefined)?.enum);
  if (!first.enum || lists.includes(undefined)) return undefined;
  return [...first.enum, ...lists.flatMap((words = []) => [...words.map((word) => [word]), words])];
}

/** What a key holds when it is first added. An empty text makes the engine say what belongs there. */
export function startingValue(schema: Schema): Json {
  if (schema.type !== 'object') return schema.default ?? choicesOf(schema)?.[0] ?? '';
  return Object.fromEntries((schema.required ?? []).map((key) => [key, startingValue(schema.properties?.[key] ?? {})]));
}
