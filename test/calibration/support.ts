import { createEngine } from 'montegpu';
import { afterAll } from 'vitest';

export const curve = {
  zeroRates: [
    [1, 0.03],
    [5, 0.04],
    [10, 0.045],
  ],
};

export const cap = (end, strike = 0.04) => ({ type: 'cap', strike, start: 0.5, end, frequency: 2 });
export const swaption = (expiry, end, strike = 0.045) => ({ type: 'swaption', side: 'payer', strike, expiry, end });
export const zero = (maturity) => ({ type: 'bond', maturity });

const reference = await createEngine({ backend: 'cpu' });
afterAll(() => reference.dispose());

/** Quotes at the closed forms that `price` reports. */
export async function exactQuotes(model, products, market = { curve }) {
  const simulation = { paths: 2, varianceReduction: 'none' };
  const priced = await reference.price({ ...market, model, products, simulation });
  return products.map((product, i) => ({ product, price: priced.products[i].analytic }));
}

export const valueAt = (model, key) => {
  const value = key.split('.').reduce((node, name) => node[name], model);
  return Array.isArray(value) ? value[1] : value;
};
