import type { Estimate, PriceResult, Valuation } from 'montegpu';
import {
  compact,
  describeAdapter,
  digitsOf,
  duration,
  grouped,
  inWords,
  percent,
  significant,
  withError,
} from '../format.js';
import { asJob, job } from '../job/state.js';
import { opened } from '../run/engines.js';
import { cancel, checkOnCpu, crossCheck, fault, price, priced, status, trail } from '../run/pricing.js';
import { Card, Facts, Notices, Problem, Table } from './parts.js';

const MOST_ROWS = 200;

const finished = (): PriceResult | undefined => (status.value === 'done' ? priced.value?.result : undefined);
const staleness = (): string => (finished() ? '' : 'stale');

/** The newest figures of the present job. */
const currentEstimate = (): Estimate | undefined =>
  status.value === 'failed' ? undefined : (finished() ?? trail.value.at(-1));

function statusText(): string {
  const last = trail.value.at(-1);
  const sofar = last ? `${compact(last.paths)} of ${compact(last.totalPaths)} paths` : '';
  return {
    running: sofar || 'Preparing…',
    done: `${grouped(priced.value?.result.paths ?? 0)} paths`,
    cancelled: sofar ? `Cancelled after ${sofar}` : 'Cancelled',
    failed: 'Not priced',
  }[status.value];
}

function closedForm({ analytic, price, standardError }: Valuation): string | undefined {
  if (analytic === undefined) return undefined;
  const isNoisy = standardError > 1e-6 * Math.abs(price);
  const gap = isNoisy ? ` (${(Math.abs(price - analytic) / standardError).toFixed(1)} errors away)` : '';
  return digitsOf(price, standardError)(analytic) + gap;
}

function CrossCheck() {
  const check = crossCheck.value;
  if (!check) return null;
  if (check === 'running')
    return (
      <p class="hint" role="status">
        Running the same paths on the CPU reference…
      </p>
    );
  if (check.fault) return <Problem text={check.fault.message} />;
  const { gpu, cpu } = check.result;
  const gap = Math.abs(gpu.price - cpu.price);
  const share =
    gap > 0 && cpu.standardError > 0 ? `, or ${significant(gap / cpu.standardError, 1)} of a standard error` : '';
  return (
    <p class="hint" role="status">
      On the same {grouped(cpu.paths)} paths the CPU in f64 gives {significant(cpu.price, 8)} and WebGPU in f32{' '}
      {significant(gpu.price, 8)}: {gap.toExponential(1)} apart{share}.
    </p>
  );
}

function RunButton() {
  const isRunning = status.value === 'running';
  const again = () => job.value && price(asJob(job.value));
  return (
    <button type="button" onClick={isRunning ? cancel : again}>
      {isRunning ? 'Cancel' : 'Run again'}
    </button>
  );
}

function greekRows({ greeks = {} }: Valuation): [string, string][] {
  return Object.entries(greeks).flatMap(([greek, figure]) =>
    [figure].flat().map((each): [string, string] => {
      const part = 'name' in each ? ` ${each.name}` : 'time' in each ? ` ${significant(Number(each.time))}y` : '';
      return [(greek.includes('.') ? greek : inWords(greek)) + part, withError(each.value, each.standardError)];
    }),
  );
}

export function ResultCard() {
  const [result, last, estimate] = [finished(), priced.value, currentEstimate()];
  const isRunning = status.value === 'running';
  const shown = estimate ?? (isRunning ? last?.result : undefined);
  const write = digitsOf(shown?.price ?? 0, shown?.standardError ?? 0);
  const details = result ?? (isRunning ? last?.result : undefined);
  const tools = (
    <div class="actions">
      {opened.value?.adapter && (
        <button type="button" disabled={!result} onClick={() => last && checkOnCpu(last.job, last.result)}>
          Check on the CPU
        </button>
      )}
      <RunButton />
    </div>
  );
  return (
    <Card title="Price" class="result" aside={tools}>
      <div class="headline" data-status={status.value}>
        <p class={`price ${estimate ? '' : 'stale'}`} aria-live="polite" aria-atomic="true" aria-busy={isRunning}>
          <strong>{shown ? write(shown.price) : '–'}</strong>
          {shown && <span> ± {write(shown.standardError)}</span>}
        </p>
        <p class="hint">{statusText()}</p>
      </div>
      <progress aria-label="Paths done" value={result ? 1 : (trail.value.at(-1)?.fraction ?? 0)} />
      <Problem text={status.value === 'failed' && fault.value?.message} />
      <div class={staleness()}>
        <Facts
          rows={[
            ['95% interval', shown?.confidence95.map(write).join(' to ')],
            ['Closed form', details && closedForm(details)],
            ['Variance cut by', details?.varianceReduction.map(inWords).join(', ').toLowerCase()],
          ]}
        />
        {details?.greeks && <Facts rows={greekRows(details).slice(0, MOST_ROWS)} />}
        <Notices texts={details?.warnings.filter((warning) => warning !== opened.value?.notice) ?? []} />
      </div>
      <CrossCheck />
    </Card>
  );
}

/** On a phone the result is far below the form, so the price follows the user down the page. */
export function LivePrice() {
  const estimate = currentEstimate();
  return (
    <p class="live-price" aria-hidden="true">
      <b>{estimate && withError(estimate.price, estimate.standardError)}</b> {statusText()}
    </p>
  );
}

function timingRows({
  timing: { gpuMs, compileMs, totalMs },
  paths,
  steps,
  adapter,
  scheme,
  greeks,
}: PriceResult): [string, string | false][] {
  // A GPU's clock is coarse, and can show nothing for a short run.
  const runMs = gpuMs || totalMs - compileMs;
  return [
    [gpuMs ? 'Kernel time' : 'Run time', `${duration(runMs)} (${gpuMs ? 'timestamp queries' : 'wall clock'})`],
    [
      'Steps a second',
      steps > 0 && runMs > 0 && compact((1000 * paths * steps) / runMs) + (greeks ? ' (each with its Greeks)' : ''),
    ],
    ['Compile time', adapter !== null && (compileMs > 0 ? duration(compileMs) : 'cached')],
    ['Whole call', duration(totalMs)],
    ['Steps a path', `${grouped(steps)} (${scheme})`],
    [adapter ? (adapter.software ? 'Software adapter' : 'GPU') : 'Ran on', adapter?.name ?? describeAdapter(null)],
  ];
}

export function TimingCard() {
  const result = priced.value?.result;
  return (
    <Card title="Timing" class={`timing ${staleness()}`}>
      {result && <Facts rows={timingRows(result)} />}
    </Card>
  );
}

function priceRow(
  name: string,
  { price, standardError, analytic }: Pick<Valuation, 'price' | 'standardError' | 'analytic'>,
): string[] {
  const write = digitsOf(price, standardError);
  return [name, write(price), write(standardError), analytic === undefined ? '' : write(analytic)];
}

/** The parts of a price: a book's products, a cap's periods, and when an option is exercised. */
export function DetailCards() {
  const { products = [], caplets = [], exercise = [] } = priced.value?.result ?? {};
  const figures = ['Price', 'Standard error', 'Closed form'];
  const tables: [string, string[], string[][]][] = [
    ['Book', ['Product', ...figures], products.map((each) => priceRow(each.name, each))],
    [
      'Periods',
      ['Years', ...figures],
      caplets.map((each) => priceRow(`${significant(each.start)} to ${significant(each.end)}`, each)),
    ],
    [
      'Early exercise',
      ['Years', 'By', 'Share of paths'],
      exercise.map(({ time, by, probability }) => [significant(time, 3), by, percent(probability, 3)]),
    ],
  ];
  return (
    <>
      {tables.map(
        ([name, header, rows]) =>
          rows.length > 0 && (
            <Card key={name} title={name} class={`full ${staleness()}`}>
              <Table name={name} header={header} rows={rows.slice(0, MOST_ROWS)} />
              {rows.length > MOST_ROWS && (
                <p class="hint">
                  The first {MOST_ROWS} of {grouped(rows.length)}.
                </p>
              )}
            </Card>
          ),
      )}
    </>
  );
}
