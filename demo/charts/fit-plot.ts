import type { CalibrationJob, FittedQuote } from 'montegpu';
import { percent, significant } from '../format.js';
import { type Json, valueAt } from '../job/json.js';
import type { Plot, Series } from './plot.js';

const COLOURS: Series['colour'][] = ['accent', 'contrast', 'alert', 'ink'];

/** A figure of every quote's product, if all have it as a number. */
function termOf({ quotes }: CalibrationJob, key: string): number[] | undefined {
  const terms = [quotes].flat().map((quote) => valueAt(quote as Json, ['product', key]));
  return terms.every((term) => typeof term === 'number') ? terms : undefined;
}

/** Market against model: a smile an expiry where the quotes form some, else by expiry, else in their order. */
export function fitPlot(job: CalibrationJob, quotes: FittedQuote[]): Plot {
  const [strikes, expiries] = [termOf(job, 'strike'), termOf(job, 'expiry')];
  const dates = [...new Set(expiries)];
  const isSmile = strikes && expiries && 2 * dates.length <= quotes.length && dates.length <= COLOURS.length;
  const byExpiry = dates.length === quotes.length ? expiries : undefined;
  const xs = (isSmile ? strikes : byExpiry) ?? quotes.map((_, i) => i + 1);
  const areVolatilities = quotes.every(({ volatility }) => volatility);
  const points = (side: 'market' | 'model', date?: number) =>
    quotes
      .map((quote, i) => ({ x: xs[i], y: (areVolatilities ? quote.volatility?.[side] : quote[side]) ?? Number.NaN }))
      .filter((_, i) => date === undefined || expiries?.[i] === date)
      .sort((a, b) => a.x - b.x);
  const series = (isSmile ? dates : [undefined]).flatMap((date, i): Series[] => {
    const suffix = date === undefined ? '' : `, ${significant(date)}y`;
    return [
      { label: `Market${suffix}`, style: 'dots', colour: COLOURS[i], points: points('market', date) },
      { label: `Model${suffix}`, style: 'line', colour: COLOURS[i], points: points('model', date) },
    ];
  });
  return {
    summary: 'Market against model. The table of quotes has the figures.',
    x: { title: isSmile ? 'Strike' : byExpiry ? 'Expiry, years' : 'Quote' },
    y: areVolatilities ? { title: 'Implied volatility', format: percent } : { title: 'Price' },
    series,
  };
}
