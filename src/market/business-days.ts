import type { BusinessDayRule } from '../job/time-schema.js';
import { type Day, partsOf } from './dates.js';

const NO_HOLIDAYS: ReadonlySet<Day> = new Set();

export function isBusinessDay(day: Day, holidays = NO_HOLIDAYS): boolean {
  // Day 2 was a Saturday.
  const sinceSaturday = (((day - 2) % 7) + 7) % 7;
  return sinceSaturday > 1 && !holidays.has(day);
}

/** Moves a day off weekends and holidays. A modified rule turns back rather than leave the month. */
export function adjustDay(day: Day, rule: BusinessDayRule, holidays = NO_HOLIDAYS): Day {
  if (rule === 'unadjusted') return day;
  const nearest = (direction: number): Day => {
    let moved = day;
    while (!isBusinessDay(moved, holidays)) moved += direction;
    return moved;
  };
  const direction = rule === 'following' || rule === 'modifiedFollowing' ? 1 : -1;
  const moved = nearest(direction);
  const turnsBack = rule.startsWith('modified') && partsOf(moved).month !== partsOf(day).month;
  return turnsBack ? nearest(-direction) : moved;
}
