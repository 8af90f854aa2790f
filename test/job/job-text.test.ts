import fc from 'fast-check';
import { MontegpuError, parseJob } from 'montegpu';
import { expect, test } from 'vitest';

const job = { description: 'Zürich', curve: 0.05, products: [{ strike: 1e2 }] };
const clean = JSON.stringify(job, null, 2);

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${clean}`)],
  ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
  ['UTF-16 with no mark', Buffer.from(clean, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(clean, 'latin1')],
  ['CRLF', clean.replaceAll('\n', '\r\n')],
  ['no-break spaces', clean.replace(/^ +/gm, (indent) => '\u00a0'.repeat(indent.length))],
  ['comments', `// mine\n${clean.replace('"curve"', '/* flat */ "curve"')} // end`],
  ['trailing commas', clean.replace(/(100|})\n/g, '$1,\n')],
])('a job saved with %s reads the same', (_, contents) => {
  expect(parseJob(contents)).toEqual(job);
});

test.each([
  ['{\n  "a": 1\n  "b": 2\n}', 'line 3, column 3: expected a comma'],
  ['{\n  "a": {"b": 1,\n "b": 2}}', 'line 3, column 2: the key "b" is given twice'],
  ['{ “a”: 1 }', 'straight double quotes'],
  ['', 'expected a value'],
  ['{} {}', 'expected the end'],
  ['['.repeat(100_000), 'nested more than'],
])('syntax error %# gives its place', (text, message) => {
  expect(() => parseJob(text)).toThrow(message);
});

test('"__proto__" is a key like any other', () => {
  expect(Object.keys(parseJob('{"__proto__": {"polluted": 1}}'))).toEqual(['__proto__']);
});

test('any JSON reads as JSON.parse reads it, and any bytes give data or a typed error', () => {
  fc.assert(
    fc.property(fc.json({ maxDepth: 5 }), (text) => void expect(parseJob(text)).toEqual(JSON.parse(text))),
    { seed: 1 },
  );
  const damaged = fc.property(fc.nat(clean.length - 1), fc.nat(255), (at, byte) => {
    try {
      expect(typeof parseJob(Buffer.from(clean).with(at, byte))).toBe('object');
    } catch (error) {
      expect(error).toBeInstanceOf(MontegpuError);
    }
  });
  fc.assert(damaged, { seed: 1, numRuns: 2000 });
});
