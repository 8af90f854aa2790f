import { type Expr, isConstant } from '../src/formula/expression.js';
import { expressionsOf, statementsOf } from '../src/formula/program.js';
import type { Family } from '../src/models/model.js';
import type { Pass, Plan } from '../src/plan/plan.js';
import { Draws } from './draws.js';
import { Evaluator, type Frame } from './evaluator.js';
import * as assets from './models/assets.js';
import { hjm, hjmSum } from './models/hjm.js';
import * as shortRates from './models/short-rates.js';
import { svHjm } from './models/sv-hjm.js';
import type { StepContext, Twin } from './models/twin.js';

const TWINS: Record<Family, Twin> = { ...assets, ...shortRates, hjm, svHjm };

function cellFunction(cell: Expr[], outer: Frame): StepContext['cellShocks'] {
  const frame: Frame = { ...outer, variables: new Float64Array(1) };
  const evaluator = new Evaluator(frame, cell);
  const values = cell.map((expr) => evaluator.value(expr));
  const shocks = new Float64Array(cell.length);
  return (row, forward) => {
    frame.occurrence = row;
    frame.variables[0] = forward;
    frame.version++;
    for (let i = 0; i < values.length; i++) shocks[i] = values[i]();
    return shocks;
  };
}

/** One path of a pass, which can be followed a stretch at a time. */
export interface PathFollower {
  start(path: number): void;
  advance(firstStep: number, endStep: number): void;
  finish(): void;
}

export function pathFollower(
  plan: Plan,
  { code, firstColumn, isMirrored }: Pass,
  record: Frame['record'],
): PathFollower {
  const { kernel, program } = code;
  const draws = new Draws(plan, kernel.normals, isMirrored ? -1 : 1);
  const frame: Frame = {
    state: new Float64Array(kernel.initial.length),
    variables: new Float64Array(program.variables),
    occurrence: 0,
    version: 0,
    call: (name, operands) => hjmSum(context, name, operands),
    uniform: () => draws.uniform(),
    record: (column, value) => record(firstColumn + column, value),
  };
  const evaluator = new Evaluator(frame, [
    ...Object.values(kernel.inputs).flat(),
    ...expressionsOf(statementsOf(program)),
  ]);

  const k: StepContext['k'] = {};
  const varying = Object.entries(kernel.inputs).flatMap(([name, exprs]) => {
    k[name] = Float64Array.from(exprs, (expr) =>
      isConstant(expr) && typeof expr.value === 'number' ? expr.value : Number.NaN,
    );
    return exprs.flatMap((expr, i) =>
      Number.isNaN(k[name][i]) ? [{ into: k[name], i, value: evaluator.value(expr) }] : [],
    );
  });
  const context: StepContext = {
    sizes: kernel.sizes,
    state: frame.state,
    k,
    draws,
    cellShocks: cellFunction(kernel.cell ?? [], frame),
  };
  const step = TWINS[kernel.family](context);
  const [start, finish] = [program.start, program.finish.flat()].map((statements) => evaluator.block(statements));
  const routines = program.routines.map(({ steps, statements }) => ({
    steps,
    done: 0,
    run: evaluator.block(statements),
  }));
  const enter = (occurrence: number): void => {
    frame.occurrence = occurrence;
    frame.version++;
  };

  return {
    start(path) {
      draws.startPath(path);
      frame.state.set(kernel.initial);
      frame.variables.fill(0);
      for (const routine of routines) routine.done = 0;
      enter(0);
      start();
    },
    advance(firstStep, endStep) {
      for (let index = firstStep; index < endStep; index++) {
        draws.startStep(index);
        enter(index);
        for (const input of varying) input.into[input.i] = input.value();
        step();
        for (const routine of routines) {
          if (routine.steps[routine.done] !== index) continue;
          enter(routine.done++);
          routine.run();
        }
      }
    },
    finish() {
      enter(0);
      finish();
    },
  };
}
