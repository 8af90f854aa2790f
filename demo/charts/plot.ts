// What a chart shows, as plain data.
export interface Point {
  x: number;
  y: number;
}

export interface Series {
  /** Only a labelled series is in the legend and the tooltip. */
  label?: string;
  style: 'line' | 'dashed' | 'thread' | 'dots' | 'bars' | 'band';
  colour: 'accent' | 'contrast' | 'alert' | 'ink';
  points: Point[];
  /** A band's other edge. */
  upper?: Point[];
}

export interface Axis {
  title: string;
  format?(value: number): string;
  isLogarithmic?: boolean;
  min?: number;
  max?: number;
  /** Widens the axis to show at least this much. */
  covers?: [low: number, high: number];
}

export interface Plot {
  /** For those who cannot see the canvas. */
  summary: string;
  x: Axis;
  y: Axis;
  /** Front to back. */
  series: Series[];
}

export const pointsOf = (xs: readonly number[], ys: ArrayLike<number>): Point[] => xs.map((x, i) => ({ x, y: ys[i] }));

export const level = (label: string, colour: Series['colour'], y: number, xs: readonly number[]): Series => ({
  label,
  style: 'dashed',
  colour,
  points: xs.map((x) => ({ x, y })),
});
