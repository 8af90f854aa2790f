import { signal } from '@preact/signals';
import { compact, significant } from '../format.js';
import { type Lap, OPTION_IN_WORDS, stepsPerSecond } from '../race/option.js';
import { lapInWords, RUNNERS, race, raceReport } from '../race/race.js';
import { Latest, opened } from '../run/engines.js';
import { cancel, status } from '../run/pricing.js';
import type { Outcome } from '../workers/outcome.js';
import { Card, CopyButton, Notices } from './parts.js';

const laps = signal<Outcome<Lap>[]>([]);
const isRacing = signal(false);
const latest = new Latest();

async function begin(): Promise<void> {
  const signal = latest.begin();
  // A price under way would share the adapter with the runners.
  if (status.value === 'running') cancel();
  laps.value = [];
  isRacing.value = true;
  for await (const lap of race(signal)) {
    if (signal.aborted) return;
    laps.value = [...laps.value, lap];
  }
  isRacing.value = false;
}

function stop(): void {
  latest.cancel();
  isRacing.value = false;
}

function Lane({ index }: { index: number }) {
  const speeds = laps.value.map(({ result }) => (result ? stepsPerSecond(result) : 0));
  const { result, fault } = laps.value[index] ?? {};
  const cpu = speeds[RUNNERS.length - 1];
  const lead = cpu && index < RUNNERS.length - 1 ? `, ${significant(speeds[index] / cpu, 2)} × the CPU` : '';
  const isRunning = isRacing.value && laps.value.length === index;
  return (
    <li>
      <p>
        <b>{RUNNERS[index]}</b>
        <span>
          {result ? `${compact(speeds[index])} steps a second${lead}` : isRunning ? 'Running…' : fault?.message}
        </span>
      </p>
      <progress
        aria-label={`${RUNNERS[index]}, against the fastest`}
        value={result ? speeds[index] / Math.max(...speeds) : 0}
      />
      <p class="hint">{result && lapInWords(result)}</p>
    </li>
  );
}

export function RacePage() {
  const adapter = opened.value?.adapter ?? null;
  const report = raceReport(laps.value, adapter);
  const isOver = laps.value.length === RUNNERS.length;
  const tools = (
    <div class="actions">
      {isOver && <CopyButton label="Copy the figures" text={() => report} />}
      <button type="button" class="primary" onClick={isRacing.value ? stop : begin}>
        {isRacing.value ? 'Stop' : 'Start the race'}
      </button>
    </div>
  );
  return (
    <Card title="Race" class="race" aside={tools}>
      <p>
        {OPTION_IN_WORDS}. Each runner warms up, then doubles its paths until a run is long enough to time by the wall
        clock. gpu.js draws from its own 32-bit generator and sums on the host; montegpu draws from Philox and sums on
        the adapter. The CPU reference is one core in f64, written to be checked and not to be fast.
      </p>
      <Notices
        texts={
          adapter?.software ? ['This adapter is software on your CPU, so these are not the figures of a GPU.'] : []
        }
      />
      <ol class="lanes" aria-live="polite">
        {RUNNERS.map((name, index) => (
          <Lane key={name} index={index} />
        ))}
      </ol>
      {isOver && <pre class="code">{report}</pre>}
    </Card>
  );
}
