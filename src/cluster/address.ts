// A Redis URL, taken apart here so that no message ever has cause to quote it.
import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { invalid } from '../job/errors.js';

export const URL_VARIABLE = 'MONTEGPU_REDIS_URL';
const FORM = 'redis://[user:password@]host[:port][/database], or rediss:// for TLS';
const STANDARD_PORT = 6379;

export interface RedisOptions {
  /** `redis://` or `rediss://`; the variable MONTEGPU_REDIS_URL by default. */
  url?: string;
  /** For `rediss://`: a private authority's certificate, or a client's. */
  tls?: ConnectionOptions;
  /** Told of what would otherwise be a silent wait, and of faults that were overcome. */
  onNotice?(notice: string): void;
}

export interface Address {
  /** The host and port, which are safe to print. */
  label: string;
  host: string;
  port: number;
  db: number;
  username?: string;
  password?: string;
  tls?: ConnectionOptions;
}

export function addressOf({ url = process.env[URL_VARIABLE], tls }: RedisOptions): Address {
  if (!url) throw invalid('url', `a Redis URL is required: give one, or set ${URL_VARIABLE}`);
  const malformed = invalid('url', `must be ${FORM}; percent-encode any / ? # or % in a password`);
  if (!URL.canParse(url)) throw malformed;
  const { protocol, hostname, port, pathname, search, hash, username, password } = new URL(url);
  if (!/^rediss?:$/.test(protocol) || !hostname || !/^\/?\d*$/.test(pathname) || search || hash) throw malformed;
  if (tls && protocol === 'redis:') throw invalid('options.tls', 'needs a rediss:// URL');
  const decoded = (part: string): string | undefined => {
    try {
      return decodeURIComponent(part) || undefined;
    } catch {
      throw malformed;
    }
  };
  const host = hostname.replace(/^\[|\]$/g, '');
  return {
    label: `${hostname}:${port || STANDARD_PORT}`,
    host,
    port: Number(port || STANDARD_PORT),
    db: Number(pathname.slice(1)),
    username: decoded(username),
    password: decoded(password),
    tls: protocol === 'rediss:' ? { ...(!isIP(host) && { servername: host }), ...tls } : undefined,
  };
}

/** For messages that echo a command line, where a URL may have landed in the wrong place. */
export function withoutPasswords(text: string): string {
  return text.replace(/(rediss?:\/+).*@/gi, '$1…@');
}
