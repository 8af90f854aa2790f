// What the form asks for, and the job that comes of its answers.
export const PRODUCTS = {
  'Asian, daily fixings': { type: 'asian', fixings: 252 },
  European: { type: 'vanilla' },
  American: { type: 'vanilla', exercise: 'american' },
  Lookback: { type: 'lookback', monitoring: 'continuous' },
};

/** By the path that the engine names in an error. An underscore marks the Alt key that reaches the field. */
export const FIELDS = {
  'model.spot': ['_Spot', '100'],
  'product.strike': ['Stri_ke', '100'],
  'product.expiry': ['_Expiry (years, or 6M)', '1'],
  'model.volatility': ['_Volatility (0.2 is 20%)', '0.2'],
  curve: ['_Rate (0.05 is 5%)', '0.05'],
  'simulation.paths': ['Pat_hs', '4000000'],
};

/** Text that is no number goes to the engine as it is: it may be a tenor or a formula, and else is refused by name. */
export function jobOf(product, option, textOf) {
  const value = (path) => {
    const text = textOf(path).trim();
    return text && Number.isFinite(Number(text)) ? Number(text) : text;
  };
  return {
    curve: value('curve'),
    model: { type: 'gbm', spot: value('model.spot'), volatility: value('model.volatility') },
    product: { ...PRODUCTS[product], option, strike: value('product.strike'), expiry: value('product.expiry') },
    simulation: { paths: value('simulation.paths') },
  };
}
