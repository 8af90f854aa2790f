import type { Command, OptionValues } from 'commander';
import { rounded } from '../job/wording.js';
import { createCurve, type FittedCurve } from '../market/create-curve.js';
import type { Reading } from '../market/files/index.js';
import { discountFactor, parYield, zeroRate } from '../market/rates.js';
import { type ResolvedCurveFile, resolveCurveFile } from '../node/curve-file.js';
import { addCurveFileOptions, curveFileSpec } from './curve-flags.js';
import { formatTable } from './table.js';
import { notify, print, toJson } from './terminal.js';

const KIND_NAMES: Record<Reading['kind'], string> = {
  par: 'par yields',
  zero: 'zero rates',
  forward: 'instantaneous forward rates',
  discountFactor: 'discount factors',
  bankDiscount: 'bank discount rates, ACT/360',
  billYield: 'coupon-equivalent bill yields',
  cleanPrice: 'clean bond prices',
  dirtyPrice: 'dirty bond prices',
};

const ORDER_NAMES = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

export function addCurveCommand(program: Command): void {
  const command = program
    .command('curve')
    .description('read a yield file (CSV or xlsx) and print its curve, on the latest date by default')
    .argument('<file>', "a central bank's download, a table of tenors and rates, or a list of bonds")
    .option('--json', 'print the result as JSON');
  addCurveFileOptions(command).action(printCurve);
}

async function printCurve(file: string, options: OptionValues): Promise<void> {
  const resolved = await resolveCurveFile(curveFileSpec(file, options));
  const report = reportOn(resolved, createCurve(resolved.curve));
  for (const notice of report.notices) notify('note', notice);
  await print(options.json ? toJson(report) : `${formatReport(report)}\n`);
}

function reportOn({ date, quotes, reading, notices, curve: spec }: ResolvedCurveFile, curve: FittedCurve) {
  const { method = 'bootstrap', interpolation = spec.forwardRates ? 'linear in forward rates' : 'logLinear' } = spec;
  const { nelsonSiegel, knots, residuals } = curve;
  return {
    date: date ?? null,
    reading,
    fit: method === 'bootstrap' ? { method, interpolation } : { method, nelsonSiegel, knots, residuals },
    quotes,
    points: quotes.map(({ time }) => ({
      time,
      discountFactor: discountFactor(curve, time),
      zeroRate: zeroRate(curve, time),
      forwardRate: curve.forwardRate(time),
      parYield: parYield(curve, time, reading.frequency),
    })),
    notices: [...notices, ...curve.warnings],
  };
}

function formatReport({ date, reading, fit, quotes, points }: ReturnType<typeof reportOn>): string {
  const isBonds = reading.layout === 'bonds';
  const coupons = reading.frequency && `${reading.frequency} ${reading.frequency === 1 ? 'coupon' : 'coupons'} a year`;
  const parameters = Object.entries(fit.nelsonSiegel ?? {}).map(([name, value]) => `${name} ${rounded(value)}`);
  const facts = [
    ['Date', date ?? 'none in the file'],
    ['Publisher', reading.publisher],
    ['Sheet', reading.sheet],
    ['Series', reading.series],
    ['Date order', reading.dateOrder && ORDER_NAMES[reading.dateOrder]],
    ['Kind', KIND_NAMES[reading.kind]],
    [isBonds ? 'Coupon unit' : 'Unit', reading.unit],
    ['Compounding', reading.compounding ?? (reading.kind === 'forward' ? 'continuous' : coupons)],
    ['Method', [fit.method, fit.interpolation].filter(Boolean).join(', ')],
    ['Parameters', parameters.join(', ')],
    ['Knots', fit.knots?.map(rounded).join(', ')],
  ].filter((row): row is string[] => Boolean(row[1]));

  const hundredths = (value: number): string => (100 * value).toFixed(4).replace(/^-(?=[0.]+$)/, '');
  const residuals = fit.residuals?.toSorted((a, b) => a.time - b.time);
  const header = ['Years', isBonds ? 'Price' : 'Quote %', 'Discount', 'Zero %', 'Forward %', 'Par %'];
  const rows = points.map((point, i) => [
    point.time.toFixed(4),
    hundredths(quotes[i].value),
    point.discountFactor.toFixed(8),
    ...[point.zeroRate, point.forwardRate, point.parYield].map(hundredths),
    // A quote for time 0 takes no part in a fit, so residuals are counted from the end.
    ...(residuals ? [hundredths(residuals[i - points.length + residuals.length]?.residual ?? 0)] : []),
  ]);
  if (residuals) header.push('Residual');
  const table = formatTable(
    [header, ...rows],
    header.map(() => 'right'),
  );
  return `${formatTable(facts)}\n\n${table}\n\nZero and forward rates are continuously compounded.`;
}
