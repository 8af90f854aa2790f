import type { Chart as ChartJs } from 'chart.js';
import { useEffect, useRef } from 'preact/hooks';
import { isDark } from '../views/theme.js';
import type { Plot } from './plot.js';

/** A canvas that shows the plot. The charting library loads on first use, so that the first price need not wait. */
export function Chart({ plot }: { plot: Plot }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const chart = useRef<ChartJs | undefined>(undefined);
  const theme = isDark.value;
  useEffect(() => {
    let isCurrent = true;
    import('./draw.js').then(({ draw }) => {
      if (isCurrent && canvas.current) chart.current = draw(canvas.current, plot, chart.current);
    });
    return () => {
      isCurrent = false;
    };
  }, [plot, theme]);
  useEffect(() => () => chart.current?.destroy(), []);
  return (
    <div class="chart">
      <canvas ref={canvas} role="img" aria-label={plot.summary} />
    </div>
  );
}
