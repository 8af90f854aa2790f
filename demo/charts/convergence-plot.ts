import type { Progress } from 'montegpu';
import { compact, grouped, withError } from '../format.js';
import { level, type Plot, pointsOf } from './plot.js';

export function convergencePlot(trail: Progress[], analytic: number | undefined): Plot {
  const last = trail[trail.length - 1];
  // One estimate alone has no width to draw.
  const paths = trail.length > 1 ? trail.map((each) => each.paths) : [last.paths / 1.05, last.paths];
  const along = (figure: (progress: Progress) => number) =>
    pointsOf(
      paths,
      paths.map((_, i) => figure(trail[i] ?? last)),
    );
  const [min, max] = [paths[0], Math.max(last.totalPaths, last.paths)];
  return {
    summary: `After ${grouped(last.paths)} paths the estimate is ${withError(last.price, last.standardError)}.`,
    x: { title: 'Paths', isLogarithmic: true, min, max, format: compact },
    y: { title: 'Price' },
    series: [
      { label: 'Estimate', style: 'line', colour: 'accent', points: along(({ price }) => price) },
      ...(analytic === undefined ? [] : [level('Closed form', 'contrast', analytic, paths)]),
      {
        label: '95% interval',
        style: 'band',
        colour: 'accent',
        points: along(({ confidence95 }) => confidence95[0]),
        upper: along(({ confidence95 }) => confidence95[1]),
      },
    ],
  };
}
