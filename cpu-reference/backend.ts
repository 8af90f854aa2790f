import { Turns } from '../src/plan/interruption.js';
import {
  type Backend,
  type Batch,
  MOMENT,
  nodesOfCode,
  type Plan,
  type Run,
  type Statistic,
} from '../src/plan/plan.js';
import { pathFollower } from './path.js';

/** About how many operations go by between looks at the clock. */
const WORK_BETWEEN_LOOKS = 50_000;

function blockMoments(statistics: Statistic[], columns: Float64Array, stride: number, paths: number): Float64Array {
  const moments = new Float64Array(statistics.length * MOMENT.size);
  const values = new Float64Array(paths);
  statistics.forEach((terms, s) => {
    values.fill(0);
    for (const { column, weight } of terms)
      for (let i = 0; i < paths; i++) values[i] += weight * columns[column * stride + i];
    const shift = values[0];
    let [sum, squares, min, max] = [0, 0, shift, shift];
    for (const value of values) {
      sum += value - shift;
      squares += (value - shift) ** 2;
      min = Math.min(min, value);
      max = Math.max(max, value);
    }
    moments.set([shift, sum, squares, 1, min, max, paths], s * MOMENT.size);
  });
  return moments;
}

async function* run(plan: Plan, { firstPath, paths, signal }: Run): AsyncGenerator<Batch> {
  const { blockSize, statistics } = plan;
  const turns = new Turns(signal);
  const columns = new Float64Array(plan.columns * blockSize);
  let [slot, work] = [0, 0];
  const passes = plan.passes.map((pass) => {
    const stepWork = nodesOfCode(pass.code).size * (1 + (pass.code.kernel.iterations ?? 0));
    const follower = pathFollower(plan, pass, (column, value) => {
      columns[column * blockSize + slot] = value;
    });
    return { follower, steps: pass.code.steps, stepWork, stretch: Math.ceil(WORK_BETWEEN_LOOKS / stepWork) };
  });
  for (let done = 0; done < paths; done += blockSize) {
    const count = Math.min(blockSize, paths - done);
    columns.fill(0);
    for (slot = 0; slot < count; slot++) {
      for (const { follower, steps, stepWork, stretch } of passes) {
        follower.start(firstPath + done + slot);
        for (let step = 0; step === 0 || step < steps; step += stretch) {
          follower.advance(step, Math.min(steps, step + stretch));
          work += stepWork * Math.min(steps + 1, stretch);
          if (work < WORK_BETWEEN_LOOKS) continue;
          work = 0;
          if (turns.isOver) await turns.giveWay();
        }
        follower.finish();
      }
    }
    const values = statistics ? blockMoments(statistics, columns, blockSize, count) : columns.slice();
    yield { firstPath: firstPath + done, paths: count, values, stride: statistics ? values.length : blockSize };
    await turns.giveWay();
  }
}

/** The f64 twin of the GPU back end, on the same random streams. */
export function createCpuBackend(): Backend {
  return { kind: 'cpu', adapter: null, run, dispose: () => undefined };
}
