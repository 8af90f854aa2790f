// Links outlive releases. Version 1 is "#v=1&job=" and the job's JSON, as UTF-8 in base64url.
import { parseJob } from 'montegpu';
import { isObject, type JsonObject } from './json.js';

const VERSION = '1';

export function toFragment(job: JsonObject): string {
  const bytes = new TextEncoder().encode(JSON.stringify(job));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return `#v=${VERSION}&job=${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

export function readJob(contents: string | Uint8Array, name?: string): JsonObject {
  const job = parseJob(contents, name);
  if (!isObject(job)) throw new Error('a job is one object, with a model and a product');
  return job;
}

/** The job in a link, if it has one. Throws if that cannot be read. */
export function fromFragment(fragment: string): JsonObject | undefined {
  const fields = new URLSearchParams(fragment.slice(1));
  const encoded = fields.get('job');
  if (encoded === null) return undefined;
  if (fields.get('v') !== VERSION) throw new Error('This link was made by another version of the demo.');
  try {
    const bytes = atob(encoded.replaceAll('-', '+').replaceAll('_', '/'));
    return readJob(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
  } catch (cause) {
    throw new Error('This link is damaged or cut short.', { cause });
  }
}
