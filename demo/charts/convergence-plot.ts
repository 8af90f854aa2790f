import type { Progress } from 'montegpu';
import { compact, grouped, withError } from '../format.js';
import { level, type Plot, pointsOf, type Series } from './plot.js';

export function convergencePlot(trail: Progress[], analytic: number | undefined): Plot {
  const last = trail[trail.length - 1];
  const paths = trail.map((each) => each.paths);
  const along = (figure: (progress: Progress) => number) => pointsOf(paths, trail.map(figure));
  const [prices, lows, highs] = [
    along(({ price }) => price),
    along(({ confidence95 }) => confidence95[0]),
    along(({ confidence95 }) => confidence95[1]),
  ];
  const end = Math.max(last.totalPaths, last.paths);
  // One estimate alone is a dot on a bar, in the middle.
  const isAlone = trail.length === 1;
  const [min, max] = isAlone ? [last.paths / 2, 2 * end] : [paths[0], end];
  const estimate: Series = { label: 'Estimate', style: isAlone ? 'dots' : 'line', colour: 'accent', points: prices };
  const interval: Series = isAlone
    ? { label: '95% interval', style: 'line', colour: 'accent', points: [...lows, ...highs] }
    : { label: '95% interval', style: 'band', colour: 'accent', points: lows, upper: highs };
  const closedForm = analytic === undefined ? [] : [level('Closed form', 'contrast', analytic, [min, ...paths, max])];
  return {
    summary: `After ${grouped(last.paths)} paths the estimate is ${withError(last.price, last.standardError)}.`,
    x: { title: 'Paths', isLogarithmic: true, min, max, format: compact },
    y: { title: 'Price' },
    series: [estimate, ...closedForm, interval],
  };
}
