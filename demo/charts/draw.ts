// Turns a plot into a Chart.js chart, in the page's present colours.
import {
  Chart,
  type ChartDataset,
  type ChartOptions,
  Filler,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  Tooltip,
} from 'chart.js';
import { significant } from '../format.js';
import type { Axis, Plot, Point, Series } from './plot.js';

Chart.register(Filler, Legend, LinearScale, LineController, LineElement, LogarithmicScale, PointElement, Tooltip);

type Dataset = ChartDataset<'line', Point[]>;

const token = (name: string): string => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const formatOf = (axis: Axis) => axis.format ?? ((value: number) => significant(value, 7));

function datasetsOf({ label = '', style, colour, points, upper = [] }: Series): Dataset[] {
  const solid = token(colour);
  const tint = (alpha: string): string => `${solid}${alpha}`;
  const colours = { borderColor: solid, backgroundColor: solid };
  const line: Dataset = { label, data: points, ...colours, borderWidth: 2, pointRadius: 0, pointStyle: 'line' };
  const area: Dataset = { ...line, borderWidth: 0, pointHoverRadius: 0, pointStyle: 'rect' };
  const styles: Record<Series['style'], Dataset[]> = {
    line: [line],
    dashed: [{ ...line, borderWidth: 1.5, borderDash: [5, 4] }],
    thread: [{ ...area, borderWidth: 0.8, borderColor: tint('55') }],
    dots: [{ ...line, showLine: false, pointRadius: 3, pointStyle: 'circle' }],
    bars: [{ ...area, stepped: 'before', fill: 'origin', borderWidth: 1, backgroundColor: tint('66') }],
    band: [
      { ...area, fill: '+1', borderColor: tint('26'), backgroundColor: tint('26') },
      { ...area, label: '', data: upper },
    ],
  };
  return styles[style];
}

/** 1, 2, 5, 10, ... within a range; over a wide one, powers of ten alone. */
function roundNumbers(min: number, max: number): number[] {
  const leads = max / min > 300 ? [1] : [1, 2, 5];
  const all = Array.from({ length: 17 }, (_, power) => leads.map((lead) => lead * 10 ** power)).flat();
  return all.filter((value) => value >= min && value <= max);
}

function scaleOf(axis: Axis) {
  const { title, isLogarithmic, min, max, covers } = axis;
  const color = token('muted');
  return {
    type: isLogarithmic ? ('logarithmic' as const) : ('linear' as const),
    min,
    max,
    suggestedMin: covers?.[0],
    suggestedMax: covers?.[1],
    title: { display: true, text: title, color, padding: 2 },
    grid: { color: token('grid'), tickLength: 4 },
    border: { display: false },
    ticks: {
      color,
      maxTicksLimit: 8,
      maxRotation: 0,
      includeBounds: false,
      callback: (value: number | string) => formatOf(axis)(Number(value)),
    },
    afterBuildTicks(scale: { ticks: { value: number }[] }) {
      if (isLogarithmic) scale.ticks = roundNumbers(min ?? 1, max ?? 1).map((value) => ({ value }));
    },
  };
}

export function draw(canvas: HTMLCanvasElement, { x, y, series }: Plot, existing?: Chart): Chart {
  Chart.defaults.font.family = getComputedStyle(canvas).fontFamily;
  Chart.defaults.font.size = 11;
  const data = { datasets: series.flatMap(datasetsOf) };
  const options: ChartOptions<'line'> = {
    animation: false,
    maintainAspectRatio: false,
    locale: 'en-US',
    interaction: { mode: 'nearest', axis: 'x', intersect: false },
    scales: { x: scaleOf(x), y: scaleOf(y) } as ChartOptions<'line'>['scales'],
    plugins: {
      legend: {
        align: 'end',
        onClick: () => undefined,
        labels: {
          color: token('muted'),
          usePointStyle: true,
          boxHeight: 7,
          padding: 10,
          filter: ({ text }) => text !== '',
        },
      },
      tooltip: {
        filter: ({ dataset }) => dataset.label !== '' && dataset.fill !== '+1',
        callbacks: {
          title: ([item]) => (item ? `${x.title}: ${formatOf(x)((item.raw as Point).x)}` : ''),
          label: ({ dataset, raw }) => `${dataset.label}: ${formatOf(y)((raw as Point).y)}`,
        },
      },
    },
  };
  if (!existing) return new Chart(canvas, { type: 'line', data, options }) as Chart;
  Object.assign(existing, { data, options }).update();
  return existing;
}
