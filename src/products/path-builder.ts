import { type Expr, nodesOf, type Register } from '../formula/expression.js';
import { type Numbers, tabulate } from '../formula/numbers.js';
import {
  assign,
  expressionsOf,
  type Program,
  type Routine,
  rejectCertainFaults,
  type Statement,
  statementsOf,
} from '../formula/program.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { Moment, Stage } from './stage.js';

/** Gives a figure for each of the moment's times, from that time's position in the list asked for. */
export type Each = (valueAt: (position: number) => number) => Numbers;

/** Collects what some products do along a path into one program. */
export class PathBuilder {
  /** How many operations the program has so far. */
  size = 0;
  private owner = { path: 'product', sizeBefore: 0 };
  private variables = 0;
  private readonly start: Statement[] = [];
  private readonly routines: Routine[];
  private readonly finish: Statement[][] = [[]];
  private readonly sections = new Map<Routine, number>();
  private readonly trackers = new Map<string, unknown>();

  constructor(readonly stage: Stage) {
    this.routines = [...stage.routines];
  }

  /** What follows belongs to this field of the job, which may add only so much. */
  begin(path: string): void {
    this.owner = { path, sizeBefore: this.size };
    this.finish.push([]);
  }

  variable(initial?: Expr): Register {
    const variable: Register = { kind: 'variable', index: this.variables++ };
    if (initial) this.start.push(assign(variable, initial));
    return variable;
  }

  /**
   * Runs statements at each of some ascending times, none in the past. The body is asked once for today, and once for
   * all later times together; a time listed twice runs twice.
   */
  at(times: readonly number[], body: (now: Moment, each: Each) => Statement[]): void {
    const layers: number[][] = [];
    let [previous, repeats] = [-1, 0];
    times.forEach((time, position) => {
      const index = this.stage.indexOf(time);
      repeats = index === previous ? repeats + 1 : 0;
      previous = index;
      if (index === 0) {
        this.start.push(...this.counted(body(this.stage.momentAt(0), (valueAt) => valueAt(position))));
      } else {
        layers[repeats] ??= [];
        layers[repeats].push(position);
      }
    });
    for (const positions of layers) {
      const each: Each = (valueAt) =>
        positions.length === 1 ? valueAt(positions[0]) : tabulate(positions.length, (k) => valueAt(positions[k]));
      const statements = this.counted(body(this.stage.momentAt(each((position) => times[position])), each));
      const steps = Int32Array.from(positions, (position) => this.stage.indexOf(times[position]) - 1);
      if (statements.length === 0) continue;
      const routine = { steps, statements };
      this.routines.push(routine);
      this.sections.set(routine, this.finish.length - 1);
    }
  }

  /** Runs statements once the path is over. */
  atEnd(statements: Statement[]): void {
    this.finish[this.finish.length - 1].push(...this.counted(statements));
  }

  /** A running sum, extreme or schedule that the products of a book have in common is kept once. */
  shared<Tracker>(key: unknown[], create: () => Tracker): Tracker {
    const name = JSON.stringify(key);
    if (!this.trackers.has(name)) this.trackers.set(name, create());
    return this.trackers.get(name) as Tracker;
  }

  build(): Program {
    // What happens at the last step alone moves out of the loop, unless something that stays must follow it.
    const last = this.stage.steps - 1;
    const staying: Routine[] = [];
    const finish = [...this.finish];
    const touchedLater = new Set<number>();
    for (const routine of this.routines.toReversed()) {
      const nodes = [...nodesOf(expressionsOf(routine.statements))];
      const variables = nodes.flatMap((node) => (node.kind === 'variable' ? [node.index] : []));
      const isTied = nodes.some(({ kind }) => kind === 'draw') || variables.some((index) => touchedLater.has(index));
      // The model's own routines have no section.
      const section = this.sections.get(routine);
      if (routine.steps[0] === last && !isTied && section !== undefined) {
        finish[section] = [...routine.statements, ...finish[section]];
      } else {
        staying.push(routine);
        if (routine.steps.at(-1) === last) for (const index of variables) touchedLater.add(index);
      }
    }
    const program = {
      variables: this.variables,
      start: this.start,
      routines: staying.reverse(),
      finish: finish.filter((section) => section.length > 0),
    };
    rejectCertainFaults(statementsOf(program).map((each) => (each.kind === 'if' ? each.condition : each.value)));
    return program;
  }

  private counted(statements: Statement[]): Statement[] {
    this.size += nodesOf(expressionsOf(statements)).size;
    const { path, sizeBefore } = this.owner;
    enforceLimit(
      this.size - sizeBefore,
      LIMITS.programSize,
      path,
      'operations or more',
      'split it into smaller products',
    );
    return statements;
  }
}
