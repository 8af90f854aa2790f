import type { DayCount } from '../job/time-schema.js';
import { addMonths, DAYS_PER_YEAR, type Day, dayOf, partsOf } from './dates.js';

/** The regular coupon dates around a period, ascending, which ACT/ACT ICMA measures it against. */
export interface CouponDates {
  days: readonly Day[];
  frequency: number;
}

/** The years from `start` to `end` under a day count. 30/360 is the bond basis, and ACT/ACT is ISDA's. */
export function yearFraction(start: Day, end: Day, dayCount: DayCount = 'ACT/365F', coupons?: CouponDates): number {
  switch (dayCount) {
    case 'ACT/365F':
      return (end - start) / DAYS_PER_YEAR;
    case 'ACT/360':
      return (end - start) / 360;
    case '30/360':
    case '30E/360':
      return thirtyDayMonths(start, end, dayCount === '30E/360') / 360;
    case 'ACT/ACT':
      return calendarYears(end) - calendarYears(start);
    case 'ACT/ACT ICMA':
      return couponShares(start, end, coupons ?? impliedCoupons(start, end));
  }
}

function thirtyDayMonths(start: Day, end: Day, isEuropean: boolean): number {
  const [from, to] = [partsOf(start), partsOf(end)];
  const first = Math.min(from.date, 30);
  const last = isEuropean || first === 30 ? Math.min(to.date, 30) : to.date;
  return 360 * (to.year - from.year) + 30 * (to.month - from.month) + last - first;
}

/** Years since 2000 (a near origin keeps digits), each day weighing 1/365 or 1/366 by its own year. */
function calendarYears(day: Day): number {
  const { year } = partsOf(day);
  const newYear = dayOf(year, 1, 1);
  return year - 2000 + (day - newYear) / (dayOf(year + 1, 1, 1) - newYear);
}

function couponShares(start: Day, end: Day, { days, frequency }: CouponDates): number {
  let shares = 0;
  for (let i = 1; i < days.length; i++) {
    const from = i === 1 ? start : Math.max(start, days[i - 1]);
    const to = i === days.length - 1 ? end : Math.min(end, days[i]);
    shares += Math.max(to - from, 0) / (days[i] - days[i - 1]);
  }
  return shares / frequency;
}

/** With no schedule to go by, the period is measured against the nearest whole number of months. */
function impliedCoupons(start: Day, end: Day): CouponDates {
  const months = Math.round((12 * (end - start)) / DAYS_PER_YEAR) || 12;
  const isRegular = addMonths(start, months) === end;
  return { days: [isRegular ? start : addMonths(end, -months), end], frequency: 12 / months };
}
