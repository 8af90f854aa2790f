import { useSignal } from '@preact/signals';
import type { SimulationResult } from 'montegpu';
import type { ComponentChildren } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import { Chart } from '../charts/chart.js';
import { convergencePlot } from '../charts/convergence-plot.js';
import type { Plot } from '../charts/plot.js';
import { curvePlot, pathsPlot, payoffPlot } from '../charts/scenario-plots.js';
import { significant } from '../format.js';
import { valueAt } from '../job/json.js';
import { job } from '../job/state.js';
import { isRateModel } from '../presets/index.js';
import { priced, status, trail } from '../run/pricing.js';
import { curveScenarios, type Drawn, pathScenarios } from '../run/scenarios.js';
import { Card } from './parts.js';

interface Props {
  title: string;
  plot?: Plot;
  isStale: boolean;
  whyNot?: string;
  aside?: ComponentChildren;
  class?: string;
}

function ChartCard({ title, plot, isStale, whyNot, aside, class: kind = '' }: Props) {
  return (
    <Card title={title} aside={aside} class={`${kind} ${isStale ? 'stale' : ''}`}>
      {plot ? <Chart plot={plot} /> : <p class="chart hint">{whyNot && `Not drawn. ${whyNot}`}</p>}
    </Card>
  );
}

function useScenarioPlot(
  drawn: Drawn | undefined,
  plotOf: (result: SimulationResult, drawn: Drawn) => Plot,
  index = 0,
) {
  const plot = useMemo(() => drawn?.result && plotOf(drawn.result, drawn), [drawn, index]);
  return { plot, isStale: drawn?.job !== job.value, whyNot: drawn?.fault?.message };
}

function Paths() {
  const props = useScenarioPlot(pathScenarios.value, (result, { job }) => pathsPlot(job, result));
  return <ChartCard title="Sample paths" class="full" {...props} />;
}

function Payoffs() {
  return <ChartCard title="Payoff distribution" {...useScenarioPlot(pathScenarios.value, payoffPlot)} />;
}

function Convergence() {
  const last = useRef<Plot | undefined>(undefined);
  const analytic = status.value === 'done' ? priced.value?.result.analytic : undefined;
  const plot = useMemo(() => trail.value.length > 0 && convergencePlot(trail.value, analytic), [trail.value, analytic]);
  if (plot) last.current = plot;
  return <ChartCard title="Convergence" plot={last.current} isStale={!plot} />;
}

function CurveEvolution() {
  const chosen = useSignal(4);
  const curves = curveScenarios.value?.result?.curves ?? [];
  const index = Math.min(chosen.value, curves.length - 1);
  const props = useScenarioPlot(curveScenarios.value, () => curvePlot(curves, index), index);
  const slider = curves.length > 1 && (
    <label class="time">
      In {significant(curves[index].time, 3)} years
      <input
        type="range"
        max={curves.length - 1}
        value={index}
        onInput={(event) => {
          chosen.value = event.currentTarget.valueAsNumber;
        }}
      />
    </label>
  );
  return <ChartCard title="Yield curve" aside={slider} {...props} />;
}

export function ChartCards() {
  const hasCurve = isRateModel(valueAt(job.value, ['model', 'type']));
  return (
    <div class={`charts ${hasCurve ? 'four' : ''}`}>
      <Paths />
      {hasCurve && <CurveEvolution />}
      <Convergence />
      <Payoffs />
    </div>
  );
}
