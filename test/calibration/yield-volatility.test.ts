import { calibrate, createEngine, readJobFile } from 'montegpu';
import { expect, test } from 'vitest';

const maturities = [1, 2, 4];
const pieces = (value) => maturities.map((time) => [time, value]);

/** The volatility of ln(yield), and today's bond, on simulated paths. */
async function simulated(curve, model, maturity) {
  const engine = await createEngine({ backend: 'cpu' });
  const soon = 1e-3;
  const logYield = `log(-log(bond(${maturity})) / ${maturity - soon})`;
  const simulation = { paths: 20_000, varianceReduction: 'none' };
  const script = (amount) => ({ type: 'script', events: [{ times: [soon], do: `pay(${amount})` }] });
  const run = (product) => engine.price({ curve, model, product, simulation });
  const mean = (await run(script(logYield))).price / (await run(script('1'))).price;
  const variance = await run(script(`(${logYield} - (${mean})) ** 2 / ${soon}`));
  const bond = await run({ type: 'bond', maturity });
  engine.dispose();
  return { variance, bond };
}

test('a fitted BDT model shows the quoted volatility, and the curve, on its own paths', async () => {
  const job = await readJobFile('examples/calibration/bdt-yield-volatilities.json');
  const { model, converged, quotes } = await calibrate(job);
  expect(converged).toBe(true);
  for (const { error } of quotes) expect(Math.abs(error)).toBeLessThan(1e-7);
  const { variance, bond } = await simulated(job.curve, model, 3);
  expect(variance).toBeWithinStandardErrors(4, 0.18 ** 2);
  expect(bond).toBeWithinStandardErrors(4, Math.exp(-3 * 0.045));
});

test.each([
  ['blackKarasinski', 0.2],
  ['hullWhite', 0.008],
])("%s's mean reversion is fitted piece by piece", async (type, volatility) => {
  const quotes = maturities.map((maturity, i) => ({ maturity, yieldVolatility: [0.19, 0.185, 0.16][i] }));
  const model = { type, meanReversion: pieces(0.5), volatility };
  const result = await calibrate({ curve: 0.04, model, fit: ['meanReversion'], quotes });
  expect(result.sumOfSquares).toBeLessThan(1e-14);
  expect((await simulated(0.04, result.model, 4)).variance).toBeWithinStandardErrors(4, 0.16 ** 2);
});

test("the constants in an hjm formula are fitted to Hull-White's yield volatilities", async () => {
  const quotes = maturities.map((maturity) => ({
    maturity,
    normalYieldVolatility: (0.01 * -Math.expm1(0.2 * maturity)) / (-0.2 * maturity),
  }));
  const model = { type: 'hjm', factors: [{ volatility: 'sigma * exp(-a * tau)' }] };
  const constants = { sigma: 0.03, a: 0.5 };
  const result = await calibrate({ curve: 0.04, model, constants, fit: ['sigma', 'a'], quotes });
  const [sigma, a] = result.parameters.map(({ value }) => value);
  expect(sigma).toBeRelativelyClose(0.01, 0.005);
  expect(a).toBeRelativelyClose(-0.2, 0.005);
  expect(result.model.factors[0].volatility).toBe(`${sigma} * exp(-(${a}) * tau)`);
});
