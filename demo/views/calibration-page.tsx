import { signal, useSignal } from '@preact/signals';
import type { CalibrationJob, CalibrationProgress, CalibrationResult, FittedParameter, FittedQuote } from 'montegpu';
import { useEffect, useMemo } from 'preact/hooks';
import { Chart } from '../charts/chart.js';
import { fitPlot } from '../charts/fit-plot.js';
import { duration, percent, significant } from '../format.js';
import type { JsonObject } from '../job/json.js';
import { priceWith } from '../job/state.js';
import { calibrations } from '../presets/calibrations.js';
import { bestEngine, Latest } from '../run/engines.js';
import type { Outcome } from '../workers/outcome.js';
import { JsonEditor } from './json-editor.js';
import { showPrice } from './pages.js';
import { Card, Facts, Notices, Problem, Table } from './parts.js';

const NAMES = Object.keys(calibrations);
const MOST_ROWS = 400;

const example = signal(NAMES[0]);
const draft = signal(calibrations[NAMES[0]]);
const fit = signal<Outcome<CalibrationResult> & { job: CalibrationJob }>();
const progress = signal<Partial<CalibrationProgress>>();
const latest = new Latest();

async function run(): Promise<void> {
  const [signal, job] = [latest.begin(), draft.value];
  progress.value = {};
  const outcome = await (await bestEngine).calibrate(job, signal, (update) => {
    progress.value = update;
  });
  if (!outcome) return;
  fit.value = { ...outcome, job };
  progress.value = undefined;
}

function stop(): void {
  latest.cancel();
  progress.value = undefined;
}

function parameterRow({ key, start, value, standardError }: FittedParameter): string[] {
  return [key, significant(start), significant(value, 5), standardError === null ? '' : significant(standardError, 2)];
}

function quoteRow({ name, market, model, volatility }: FittedQuote): string[] {
  const volatilities = [volatility?.market, volatility?.model].map((each) =>
    each ? `${(100 * each).toFixed(3)}%` : '',
  );
  return [name, market.toPrecision(5), model.toPrecision(5), ...volatilities];
}

function Fit({ job, result }: { job: CalibrationJob; result: CalibrationResult }) {
  const { model, quotes, parameters, converged, reason, iterations, errors, monteCarlo, timing, warnings } = result;
  const plot = useMemo(() => fitPlot(job, quotes), [result]);
  const typical = Math.sqrt(quotes.reduce((sum, { error }) => sum + error ** 2, 0) / quotes.length);
  const use = (): void => {
    priceWith({ model, curve: job.curve, valuationDate: job.valuationDate });
    showPrice();
  };
  const staleness = job === draft.value ? '' : 'stale';
  return (
    <>
      <Card
        title="Market against model"
        class={`full ${staleness}`}
        aside={
          <button type="button" onClick={use}>
            Price with this model
          </button>
        }
      >
        <Facts
          rows={[
            [converged ? 'Converged' : 'Did not converge', reason],
            ['Root mean square price error', errors === 'relative' ? percent(typical, 2) : significant(typical, 2)],
            ['Iterations', `${iterations}, in ${duration(timing.totalMs)}`],
            ['Priced by', monteCarlo ? 'Monte Carlo' : 'closed forms'],
          ]}
        />
        <Notices texts={warnings} />
        <Chart plot={plot} />
        <Table
          name="Parameters"
          header={['Parameter', 'Start', 'Fitted', 'Standard error']}
          rows={parameters.map(parameterRow)}
        />
      </Card>
      <Card title="Quotes" class={`full ${staleness}`}>
        <Table
          name="Quotes"
          header={['Quote', 'Market price', 'Model price', 'Market volatility', 'Model volatility']}
          rows={quotes.slice(0, MOST_ROWS).map(quoteRow)}
        />
      </Card>
    </>
  );
}

export function CalibrationPage() {
  const isReadable = useSignal(true);
  const [last, running] = [fit.value, progress.value];
  useEffect(() => {
    if (!last && !running) run();
  }, []);
  function choose(name: string): void {
    example.value = name;
    draft.value = calibrations[name];
    isReadable.value = true;
    run();
  }
  return (
    <div class="columns">
      <Card title="Calibration" class="editor">
        <select
          class="presets"
          aria-label="Example"
          value={example.value}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          {NAMES.map((name) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
        <p class="hint">The quotes are made up. Put your own in their place.</p>
        <JsonEditor
          key={example.value}
          label="Calibration as JSON"
          value={draft.value as JsonObject}
          onEdit={(edited) => {
            draft.value = edited as CalibrationJob;
          }}
          onValidity={(isValid) => {
            isReadable.value = isValid;
          }}
        />
        <div class="actions">
          <button type="button" class="primary" disabled={!running && !isReadable.value} onClick={running ? stop : run}>
            {running ? 'Cancel' : 'Fit the model'}
          </button>
          <span class="hint" role="status">
            {running &&
              (running.sumOfSquares === undefined
                ? 'Fitting…'
                : `Iteration ${running.iteration}: sum of squares ${running.sumOfSquares.toExponential(2)}`)}
          </span>
        </div>
        <Problem text={last?.fault?.message} />
      </Card>
      <div class="results">{last?.result && <Fit job={last.job} result={last.result} />}</div>
    </div>
  );
}
