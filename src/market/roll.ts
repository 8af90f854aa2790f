import type { RollConventions } from '../job/time-schema.js';
import { addTenor, type Day, isMonthEnd, type Tenor, tenorYears } from './dates.js';

/** The edges of a run of periods, and the regular grid they were cut from. Both ascend; the grid spans the edges. */
export interface Roll {
  edges: number[];
  grid: number[];
}

/** Times closer than this, in years, are one time. */
export const SAME_TIME = 1e-9;

export function rollYears(start: number, end: number, step: number, { stub }: RollConventions): Roll {
  return roll(start, end, stub, (anchor, steps) => anchor + steps * step);
}

/**
 * Every date is a whole number of steps from one anchor, so that a short month does not drag later dates with it.
 * Unless `endOfMonth` says otherwise, an anchor at a month's end keeps to month ends.
 */
export function rollDays(start: Day, end: Day, step: Tenor, { stub, endOfMonth }: RollConventions): Roll {
  const stepped = (anchor: Day, steps: number, keepsMonthEnd = endOfMonth ?? true): Day =>
    addTenor(
      anchor,
      { months: step.months * steps, days: step.days * steps },
      keepsMonthEnd && step.days === 0 && Number.isInteger(step.months) && isMonthEnd(anchor),
    );
  // 30 August to 28 February is six whole months, though counting back from the end would leave a stub.
  const wholeSteps = Math.round((end - start) / 365.25 / tenorYears(step));
  const fitsFromStart = stepped(start, wholeSteps, false) === end && stepped(end, -wholeSteps) !== start;
  if (fitsFromStart && endOfMonth !== true) {
    return roll(start, end, 'shortLast', (anchor, steps) => stepped(anchor, steps, false));
  }
  return roll(start, end, stub, stepped);
}

function roll(
  start: number,
  end: number,
  stub: RollConventions['stub'] = 'shortFirst',
  stepped: (anchor: number, steps: number) => number,
): Roll {
  const isForward = stub.endsWith('Last');
  const [anchor, far, direction] = isForward ? [start, end, 1] : [end, start, -1];
  const grid = [anchor];
  do grid.push(stepped(anchor, direction * grid.length));
  while (direction * (far - grid[grid.length - 1]) > SAME_TIME);
  const hasStub = Math.abs(far - grid[grid.length - 1]) > SAME_TIME;
  const joinsStub = hasStub && stub.startsWith('long') && grid.length > 2;
  const edges = [...grid.slice(0, joinsStub ? -2 : -1), far];
  return isForward ? { edges, grid } : { edges: edges.reverse(), grid: grid.reverse() };
}
