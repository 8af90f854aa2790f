import { signal } from '@preact/signals';
import type { Reading } from 'montegpu';
import { useId, useMemo } from 'preact/hooks';
import { Chart } from '../charts/chart.js';
import type { Plot } from '../charts/plot.js';
import { grouped, inWords, percent, significant } from '../format.js';
import { fromTyped } from '../job/json.js';
import { formOf, schemaAt } from '../job/schema.js';
import { priceOnCurve } from '../job/state.js';
import { bestEngine, Latest } from '../run/engines.js';
import type { CurveReport, CurveRequest } from '../workers/curve-report.js';
import type { Outcome } from '../workers/outcome.js';
import { showPrice } from './pages.js';
import { Card, Facts, Notices, Problem, Table } from './parts.js';

const request = signal<CurveRequest>();
const outcome = signal<Outcome<CurveReport>>();
const isReading = signal(false);
const reading = new Latest();

const OPTIONS = [
  'date',
  'sheet',
  'series',
  'kind',
  'unit',
  'compounding',
  'frequency',
  'tenorUnit',
  'dateOrder',
  'method',
  'interpolation',
] as const;
const KINDS: Record<Reading['kind'], string> = {
  par: 'par yields',
  zero: 'zero rates',
  forward: 'forward rates',
  discountFactor: 'discount factors',
  bankDiscount: 'bank discount rates',
  billYield: 'bill yields',
  cleanPrice: 'clean prices',
  dirtyPrice: 'dirty prices',
};
const MOST_ROWS = 400;

const EXAMPLE = `Date,1M,3M,6M,1Y,2Y,3Y,5Y,7Y,10Y,20Y,30Y
2026-01-06,4.31,4.25,4.12,3.94,3.78,3.76,3.87,4.03,4.24,4.71,4.78
2026-01-05,4.33,4.26,4.15,3.98,3.83,3.80,3.90,4.05,4.25,4.70,4.76
`;

async function read(next: CurveRequest): Promise<void> {
  const signal = reading.begin();
  request.value = next;
  isReading.value = true;
  const latest = await (await bestEngine).describeCurveFile(next, signal);
  if (!latest) return;
  outcome.value = latest;
  isReading.value = false;
}

export const openCurveFile = (file: File): Promise<void> => read({ file, options: {} });

function Option({ name, current }: { name: (typeof OPTIONS)[number]; current: CurveRequest }) {
  const id = useId();
  const choices = formOf(schemaAt({}, ['curve']), {}).properties?.[name].enum;
  const { fault, result } = outcome.value ?? {};
  const problem = fault?.path === `curve.${name}` && fault.message;
  const control = {
    id,
    value: current.options[name] ?? '',
    'aria-invalid': Boolean(problem),
    onChange({ currentTarget: { value } }: { currentTarget: { value: string } }) {
      const given = name === 'frequency' ? fromTyped(value) : value;
      read({ ...current, options: { ...current.options, [name]: value ? given : undefined } });
    },
  };
  return (
    <div class="field wide">
      <label for={id}>{inWords(name)}</label>
      {choices ? (
        <select {...control}>
          <option value="">Automatic</option>
          {choices.map((choice) => (
            <option key={choice} value={choice}>
              {inWords(choice)}
            </option>
          ))}
        </select>
      ) : name === 'date' ? (
        <input {...control} type="date" value={current.options.date ?? result?.date ?? ''} />
      ) : (
        <input {...control} type="text" placeholder="Automatic" />
      )}
      <Problem text={problem} />
    </div>
  );
}

const areRates = ({ reading: { layout, kind } }: CurveReport): boolean =>
  layout !== 'bonds' && kind !== 'discountFactor';

function plotOf(report: CurveReport): Plot {
  const { points, quotes } = report;
  const along = (key: 'zeroRate' | 'forwardRate') => points.map((point) => ({ x: point.time, y: point[key] }));
  const dots = areRates(report) ? quotes.map(({ time, value }) => ({ x: time, y: value })) : [];
  return {
    summary: `Zero and forward rates out to ${significant(points[points.length - 1].time)} years.`,
    x: { title: 'Years', min: 0 },
    y: { title: 'Rate', format: percent },
    series: [
      { label: dots.length ? 'Quotes' : '', style: 'dots', colour: 'ink', points: dots },
      { label: 'Zero rate', style: 'line', colour: 'accent', points: along('zeroRate') },
      { label: 'Forward rate', style: 'line', colour: 'contrast', points: along('forwardRate') },
    ],
  };
}

function Report({ report, name }: { report: CurveReport; name: string }) {
  const { reading, date, dates, quotes, spec, notices } = report;
  const plot = useMemo(() => plotOf(report), [report]);
  const use = (): void => {
    priceOnCurve(spec, spec.bonds && date);
    showPrice();
  };
  const hundredths = (value: number): string => (100 * value).toFixed(4);
  return (
    <>
      <Card
        title="How it was read"
        class="full"
        aside={
          <button type="button" class="primary" disabled={isReading.value} onClick={use}>
            Price on this curve
          </button>
        }
      >
        <Facts
          rows={[
            ['File', name],
            ['Date', date ?? 'none in the file'],
            ['Dates in the file', dates.count > 1 && `${dates.first} to ${dates.last} (${grouped(dates.count)})`],
            ['Publisher', reading.publisher],
            ['Sheet', reading.sheet],
            ['Series', reading.series],
            ['Quotes', `${quotes.length}, read as ${KINDS[reading.kind]}`],
            ['Unit', inWords(reading.unit).toLowerCase()],
            ['Compounding', reading.compounding],
            ['Coupons a year', reading.frequency?.toString()],
            ['Date order', reading.dateOrder],
          ]}
        />
        <Notices texts={notices} />
      </Card>
      <Card title="Curve, continuously compounded" class="full">
        <Chart plot={plot} />
        <Table
          name="Curve"
          header={['Years', areRates(report) ? 'Quote %' : 'Quote per 100', 'Discount factor', 'Zero %', 'Forward %']}
          rows={quotes
            .slice(0, MOST_ROWS)
            .map(({ time, value, discountFactor, zeroRate, forwardRate }) => [
              significant(time),
              hundredths(value),
              discountFactor.toFixed(6),
              hundredths(zeroRate),
              hundredths(forwardRate),
            ])}
        />
      </Card>
    </>
  );
}

export function CurvePage() {
  const current = request.value;
  const { result, fault } = outcome.value ?? {};
  const choose = (input: HTMLInputElement): void => {
    if (input.files?.[0]) openCurveFile(input.files[0]);
    input.value = '';
  };
  return (
    <div class="columns">
      <Card title="Curve file" class="editor">
        <label class="drop">
          <b>Drop a CSV or xlsx file, or choose one</b>
          <input type="file" onChange={(event) => choose(event.currentTarget)} />
        </label>
        <div class="actions">
          <button type="button" onClick={() => openCurveFile(new File([EXAMPLE], 'made-up-yields.csv'))}>
            Try a made-up file
          </button>
          <span class="hint" role="status">
            {isReading.value && 'Reading…'}
          </span>
        </div>
        {current && (
          <fieldset class="group">
            <legend>Read it as</legend>
            {OPTIONS.map((name) => (
              <Option key={name} name={name} current={current} />
            ))}
          </fieldset>
        )}
      </Card>
      <div class="results">
        {result && current ? (
          <Report report={result} name={current.file.name} />
        ) : (
          <Card title={fault ? 'The file could not be read' : 'Price on a real curve'} class="full">
            <Problem text={fault?.message} />
            <p>
              Take a central bank's download as it comes (the US Treasury, the Federal Reserve, the ECB, the Banks of
              England and Canada, Japan's Ministry of Finance, ChinaBond), two columns of tenors and rates, or a list of
              bonds with their prices. The file stays in your browser.
            </p>
          </Card>
        )}
      </div>
    </div>
  );
}
