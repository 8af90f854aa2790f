import { type CurveFileOptions, type CurveSpec, createCurve, discountFactor, readCurveFile, zeroRate } from 'montegpu';

type Fitting = Pick<Exclude<CurveSpec, number>, 'method' | 'interpolation'>;

export interface CurveRequest {
  file: File;
  options: CurveFileOptions & Fitting;
}

export type CurveReport = Awaited<ReturnType<typeof describeCurveFile>>;

const PLOTTED_POINTS = 240;

/** How a file was read, and the curve that comes of it. */
export async function describeCurveFile({ file, options: { method, interpolation, ...options } }: CurveRequest) {
  const history = await readCurveFile(await file.arrayBuffer(), options);
  const { date, quotes, notices, curve: quoted } = history.on(options.date);
  if (quotes.length === 1 && history.dates.length > 1) throw new Error("This is one rate's history, not a curve.");
  const spec = { ...quoted, ...(method && { method }), ...(interpolation && { interpolation }) };
  const curve = createCurve(spec, { valuationDate: date });
  const at = (time: number) => ({
    time,
    discountFactor: discountFactor(curve, time),
    zeroRate: zeroRate(curve, time),
    forwardRate: curve.forwardRate(time),
  });
  const longest = quotes[quotes.length - 1].time;
  return {
    date,
    dates: { count: history.dates.length, first: history.dates.at(0), last: history.dates.at(-1) },
    reading: history.reading,
    notices: [...history.notices, ...notices, ...curve.warnings],
    spec,
    quotes: quotes.map(({ time, value }) => ({ ...at(time), value })),
    points: Array.from({ length: PLOTTED_POINTS }, (_, i) => at((longest * (i + 1)) / PLOTTED_POINTS)),
  };
}
