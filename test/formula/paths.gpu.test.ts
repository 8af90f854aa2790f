// Users' formulas along paths: their meaning, and their faults.
import { describe, expect, test } from 'vitest';
import { backends, failureOf, payoffsOf, plain } from '../support/engines.js';
import { asian, call, curve, gbm } from '../support/jobs.js';

const script = (text, variables = {}) => ({ type: 'script', variables, events: [{ times: [0.5, 1], do: text }] });
const scripted = (...args) => plain({ curve: 0, model: gbm, product: script(...args) }, 512);

describe.each(backends)('on %s', (_, engine) => {
  test('operators mean what they do in JavaScript', async () => {
    const cases = [
      ['(-x) ** 3 + x ** -1.5', (x) => (-x) ** 3 + x ** -1.5],
      ['pow(-x, 5) + pow(x, x) + pow(x - x, x)', (x) => (-x) ** 5 + x ** x],
      ['(x > 1 && 7) + (x > 1 || 9) + !x', (x) => (x > 1 ? 8 : 9)],
      ['x >= 1 ? log(x) : -sqrt(abs(x - 2))', (x) => (x >= 1 ? Math.log(x) : -Math.sqrt(2 - x))],
      ['min(x, 1, 2) - max(exp(-x), 0.4) / x + (x != x)', (x) => Math.min(x, 1) - Math.max(Math.exp(-x), 0.4) / x],
    ];
    const products = ['x', ...cases.map(([text]) => text)].map((text) =>
      script(`x = spot / 100; if (t == 1) pay(${text})`, { x: 0 }),
    );
    const [xs, ...values] = await payoffsOf(engine, { curve: 0, model: gbm, products }, 64);
    for (const [i, [, meaning]] of cases.entries())
      for (const [path, x] of xs.entries()) expect(values[i][path]).toBeCloseTo(meaning(x), 4);
  });

  test("any legal name works, WGSL's reserved words and the kernel's own too", async () => {
    const names = [
      'fn',
      'loop',
      'let',
      'f32',
      'state',
      'v0',
      'main',
      'constructor',
      'toString',
      'größe',
      '$',
      '__x',
      'min',
    ];
    const text = `${names.map((name) => `${name} += 1;`).join('\n')} pay(${names.join(' + ')} + min(0, 1))`;
    const { price } = await engine.price(scripted(text, Object.fromEntries(names.map((name) => [name, 1]))));
    expect(price).toBe(5 * names.length);
  });

  test('a script gives the built-in Asian, path by path', async () => {
    const events = [
      { times: 12, do: 'total += spot' },
      { times: [1], do: 'pay(max(total / 12 - 100, 0))' },
    ];
    const [builtIn, own] = await payoffsOf(
      engine,
      { curve, model: gbm, products: [asian, { type: 'script', expiry: 1, variables: { total: 0 }, events }] },
      256,
    );
    for (const [path, value] of builtIn.entries()) expect(own[path]).toBeCloseTo(value, 3);
  });

  test('events at one time run in the order listed, and a repeated time runs twice', async () => {
    const events = [
      { times: [1], do: 'x = x * 2' },
      { times: [0, 0.5, 1, 1], do: 'x += 1' },
      { times: [1], do: 'pay(x)' },
    ];
    const { price } = await engine.price(
      plain({ curve: 0, model: gbm, product: { type: 'script', variables: { x: 0 }, events } }, 64),
    );
    expect(price).toBe(6);
  });

  test.each([
    ['pay(log(spot - 100))', 'line 1, column 5: "log(spot - 100)" takes the logarithm'],
    ['pay(max(0, sqrt(100 - spot)))', 'square root of a negative'],
    ['pay(min(1, 1 / max(spot - 100, 0)))', 'divides by zero'],
    ['pay(min(1, exp(spot)))', '"exp(spot)" overflows'],
    ['pay((100 - spot) ** 0.3)', 'fractional power'],
    ['pay(spot ** 30)', 'overflows'],
    ['pay(1 / (t - 1))', 'divides by zero'],
    ['x = x * x * spot; pay(0)', 'overflows'],
  ])('%s is an error that names the formula', async (text, message) => {
    const error = await failureOf(engine.price(scripted(text, { x: 1e12 })));
    expect(error).toMatchObject({
      code: 'PATH_FAULT',
      path: 'product.events.0.do',
      message: expect.stringContaining(message),
    });
  });

  test.each([
    'pay(spot > 100 ? log(spot - 100) : 0)',
    'if (spot > 100) pay(1 / sqrt(spot - 99))',
    'pay(spot > 100 && log(spot - 100) > 1)',
    'pay(t < 1 ? 1 / (1 - t) : 0)',
  ])('%s is no error, as the fault is not reached', async (text) => {
    expect((await engine.price(scripted(text))).price).toBeGreaterThan(0);
  });

  test.each([
    [
      { type: 'sde', states: [{ name: 'x', initial: 1, drift: '30 * x + 100 * abs(x)', diffusion: 1 }] },
      'model.states.0',
      'overflows',
    ],
    [
      { type: 'sde', states: [{ name: 'x', initial: 0.01, drift: 0, diffusion: 'sqrt(x)' }] },
      'model.states.0.diffusion',
      'square root',
    ],
    [{ type: 'localVol', spot: 100, localVolatility: '0.3 - (spot > 120)' }, 'model.localVolatility', 'negative'],
  ])("a fault in the model's formula names it: %j", async (model, path, message) => {
    const error = await failureOf(engine.price(plain({ curve, model, product: call }, 256)));
    expect(error).toMatchObject({ code: 'PATH_FAULT', path, message: expect.stringContaining(message) });
  });

  test('forward rates that explode are an error that suggests a cap', async () => {
    const job = {
      curve: 0.08,
      model: { type: 'hjm', factors: [{ volatility: '0.8 * f' }] },
      product: { type: 'bond', maturity: 20 },
    };
    expect((await failureOf(engine.price(plain(job, 256)))).message).toMatch(/explode.*cap/);
  });
});
