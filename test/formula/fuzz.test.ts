import fc from 'fast-check';
import { MontegpuError } from 'montegpu';
import { expect, test } from 'vitest';
import { planFromRecipe } from '../../src/engine/price.js';
import { assemble } from '../../src/gpu/assemble.js';
import { cpu, failureOf, plain } from '../support/engines.js';
import { gbm } from '../support/jobs.js';

const scripted = (text, variables = { x: 1 }) =>
  plain({ curve: 0, model: gbm, product: { type: 'script', variables, events: [{ times: [1], do: text }] } }, 4);

test.each([
  ['pay(spot', 'line 1, column 9'],
  ['x = 1\n  y = 2', 'line 2, column 3: "y" is not listed'],
  ['pay(spto)', 'did you mean "spot"?'],
  ['pay(spot ^ 2)', 'for a power, write **'],
  ['pay(90 < spot < 110)', 'do not chain'],
  ['if (x = 1) pay(1)', 'to compare, write =='],
  ['pay(shortRate)', 'this model has no shortRate'],
  ['pay(bond(2))', 'this model has no bond'],
  ['pay(sqrt(1, 2))', 'takes 1 argument'],
  ['spot = 1', 'not listed under "variables"'],
  ['let y = 1', 'declare variables'],
  ['while (1) x = 1', 'not an assignment'],
  ['pay(constructor)', 'unknown name'],
  ['pay(__proto__)', 'unknown name'],
  ['pay(globalThis)', 'unknown name'],
  ['pay(spot.constructor("return 1")())', 'unknown function'],
  ['pay(Math.max(1, 2))', 'did you mean "max"?'],
  ['pay("1")', 'not allowed'],
  ['pay(1e300)', 'too large'],
  [`pay(${'('.repeat(9000)}1${')'.repeat(9000)} + ${'-'.repeat(1).concat(' ').repeat(200)}1)`, 'nested more than'],
])('refuses script %#', async (text, message) => {
  const error = await failureOf(cpu.price(scripted(text)));
  expect(error).toMatchObject({
    code: 'INVALID_FORMULA',
    path: 'product.events.0.do',
    message: expect.stringContaining(message),
  });
});

const PIECES = [
  'pay(',
  ')',
  '(',
  'x',
  'spot',
  't',
  '1',
  '0',
  '2.5',
  '+',
  '-',
  '*',
  '/',
  '**',
  '<',
  '==',
  '&&',
  '||',
  '!',
  '?',
  ':',
  ',',
  ';',
  '=',
  'if (',
  'else',
  '{',
  '}',
  'log(',
  'max(',
  'sqrt(',
  '.',
  '[',
  '`',
  '"',
  '\\',
  '/*',
  '*/',
  '//',
  '\n',
  '\u001b',
  'this',
  'constructor',
  '=>',
  '...',
  'import(',
];

test('any text gives a price, or a typed error with no control codes', async () => {
  const texts = fc.oneof(
    fc.array(fc.constantFrom(...PIECES), { maxLength: 12 }).map((pieces) => pieces.join(' ')),
    fc.string({ unit: 'binary' }),
  );
  const property = fc.asyncProperty(texts, fc.boolean(), async (text, isWrapped) => {
    const outcome = await cpu.price(scripted(isWrapped ? `pay(${text})` : text)).catch((error) => error);
    if (outcome instanceof MontegpuError) expect(outcome.message).not.toMatch(/\p{Cc}/u);
    else expect(Number.isFinite(outcome.price), String(outcome)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("names, comments and numbers leave no trace in the kernel's source", async () => {
  const sourceOf = async (name, comment, number) => {
    const job = scripted(`${name} += spot * ${number} /* ${comment} */; pay(${name})`, { [name]: number });
    const { passes } = await planFromRecipe({ job, rules: [[]], reduction: { isAntithetic: false, coefficients: [] } });
    return assemble(passes[0].code, { uniformBytes: 16384, isLlvmpipe: false }).source;
  };
  expect(await sourceOf('discard', '} @compute fn evil() {', 7.25)).toBe(await sourceOf('x', '', 3));
});
