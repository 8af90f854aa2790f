import { calibrate, createEngine, readJobFile } from 'montegpu';
import { expect, test } from 'vitest';

const example = (name) => readJobFile(`examples/calibration/${name}.json`);

// Clewlow and Strickland, Implementing Derivatives Models. The optima are those of the figures as printed, rounded.
test('Ho-Lee fits the caps of January 1995', async () => {
  const { model, sumOfSquares, converged } = await calibrate(await example('caps-1995-ho-lee'));
  expect(converged).toBe(true);
  expect(model.volatility).toBeCloseTo(0.0092609, 7);
  expect(sumOfSquares).toBeCloseTo(0.041561, 6);
});

test('Hull-White fits them with a negative mean reversion, and its model reprices them in a job', async () => {
  const job = await example('caps-1995-hull-white');
  const { model, sumOfSquares, quotes } = await calibrate(job);
  expect(model.meanReversion).toBeCloseTo(-0.32475, 5);
  expect(model.volatility).toBeCloseTo(0.0084381, 7);
  expect(sumOfSquares).toBeCloseTo(0.00451, 5);
  expect(quotes).toHaveLength(13);

  const engine = await createEngine({ backend: 'cpu' });
  const product = { ...job.quotes.product, end: '1998-06-21' };
  const { valuationDate, curve } = job;
  const priced = await engine.price({ valuationDate, curve, model, product, simulation: { paths: 4096 } });
  engine.dispose();
  expect(priced).toBeWithinStandardErrors(4, quotes[12].model);
});

test("Vasicek fits the Canadian rates' variances, by absolute errors and by relative ones in volatility", async () => {
  const job = await example('canadian-variances');
  const absolute = await calibrate(job);
  expect(absolute.model.meanReversion).toBeCloseTo(0.3051, 4);
  expect(absolute.model.volatility).toBeCloseTo(0.028543, 6);

  const quotes = job.quotes.map(({ maturity, yieldVariance }) => ({
    maturity,
    normalYieldVolatility: Math.sqrt(yieldVariance),
  }));
  // A search over a grid of mean reversions gives 0.151666 and 2.46663%.
  const relative = await calibrate({ ...job, quotes, errors: 'relative' });
  expect(relative.model.meanReversion).toBeCloseTo(0.15167, 5);
  expect(relative.model.volatility).toBeCloseTo(0.024666, 6);
});

test('the Heston example matches its smile to half a point of volatility', async () => {
  const { quotes, converged } = await calibrate(await example('heston-smile'));
  expect(converged).toBe(true);
  for (const { volatility } of quotes) expect(Math.abs(volatility.model - volatility.market)).toBeLessThan(0.005);
});
