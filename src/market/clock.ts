import { invalid } from '../job/errors.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { ClockSettings, PeriodConventions, RollConventions, Schedule, Time } from '../job/time-schema.js';
import { quoted, rounded } from '../job/wording.js';
import { adjustDay } from './business-days.js';
import {
  addTenor,
  DAYS_PER_YEAR,
  type Day,
  isMonthEnd,
  parseDate,
  parseTenor,
  type Tenor,
  tenorYears,
} from './dates.js';
import { type CouponDates, yearFraction } from './day-count.js';
import { rollDays, rollYears, SAME_TIME } from './roll.js';

/** An accrual period, in model time. */
export interface Period {
  start: number;
  end: number;
  accrual: number;
}

/** A period that also knows how much of its accrual has built up by a time within it. */
export interface CouponPeriod extends Period {
  accrualTo(time: number): number;
}

type CouponTerms = { issue?: Time; maturity: Time; frequency: number } & PeriodConventions;

/** Turns a job's times into model time: years from today. Times in the past come out negative. */
export interface Clock {
  time(time: Time, path: string): number;
  /** As `time`, but a date stays where it is on a holiday: a curve's figure belongs to the date it was given for. */
  pillar(time: Time, path: string): number;
  /** Ascending, with repeats kept. `expiry` serves the count form. */
  schedule(schedule: Schedule, path: string, expiry?: number): number[];
  /** Periods counted back from `end`, so that a stub comes first. `path` is that of the object with these keys. */
  periods(terms: { start: Time; end: Time; frequency: number } & PeriodConventions, path: string): Period[];
  /** The periods between the listed edges. */
  periodsBetween(terms: { times: Time[] } & PeriodConventions, path: string): Period[];
  /** A bond's periods that end after today. The first may have begun already. */
  couponPeriods(terms: CouponTerms, path: string): CouponPeriod[];
}

export function createClock(settings: ClockSettings = {}): Clock {
  return new JobClock(settings);
}

/** A time before any business-day rule. It has a `day` if it was given by the calendar. */
interface Moment {
  years: number;
  day?: Day;
}

/** Period edges in model time; on the calendar, also the regular dates around them. */
interface Edges {
  times: number[];
  grid?: Day[];
}

class JobClock implements Clock {
  private readonly today: Day;
  private readonly hasCalendar: boolean;
  private readonly adjust: (day: Day) => Day;

  constructor({ valuationDate, businessDay, holidays }: ClockSettings) {
    this.hasCalendar = valuationDate !== undefined;
    this.today = valuationDate === undefined ? 0 : parseDate(valuationDate, 'valuationDate');
    if (!this.hasCalendar && (businessDay || holidays)) {
      throw invalid('valuationDate', `is required with ${businessDay ? 'businessDay' : 'holidays'}`);
    }
    const closed = new Set(holidays?.map((date, i) => parseDate(date, `holidays.${i}`)));
    const rule = businessDay ?? (holidays ? 'modifiedFollowing' : 'unadjusted');
    this.adjust = (day) => (day === this.today ? day : adjustDay(day, rule, closed));
  }

  readonly time = (time: Time, path: string): number => this.settled(this.moment(time, path));

  readonly pillar = (time: Time, path: string): number =>
    isDate(time) ? this.moment(time, path).years : this.time(time, path);

  readonly schedule = (schedule: Schedule, path: string, expiry?: number): number[] => {
    if (Array.isArray(schedule)) return schedule.map((each, i) => this.time(each, `${path}.${i}`)).sort(ascending);
    if (typeof schedule === 'number') {
      if (expiry === undefined) throw invalid(path, 'a count needs an expiry to divide; give {start, end, count}');
      return evenlySpaced(0, expiry, schedule, path);
    }
    const { count, every, stub, endOfMonth } = schedule;
    const [start, end] = this.span(schedule, path);
    if (every !== undefined && count === undefined) {
      return this.edges(start, end, stepOf(every, `${path}.every`), schedule, path).times.slice(1);
    }
    if (count === undefined || every !== undefined) throw invalid(path, 'needs either count or every');
    if (stub !== undefined || endOfMonth !== undefined) {
      throw invalid(`${path}.${stub ? 'stub' : 'endOfMonth'}`, 'goes with every, not with count');
    }
    return evenlySpaced(this.settled(start), this.settled(end), count, path);
  };

  readonly periods: Clock['periods'] = (terms, path) => {
    const [start, end] = this.span(terms, path);
    const edges = this.edges(start, end, couponStep(terms.frequency), terms, path);
    return this.accruing(edges, terms).map(withoutAccrualTo);
  };

  readonly periodsBetween: Clock['periodsBetween'] = (terms, path) => {
    if (terms.times.length < 2) throw invalid(`${path}.times`, "needs at least two times: a period's start and end");
    const moments = terms.times.map((each, i) => this.moment(each, `${path}.times.${i}`));
    const times = moments.map((moment) => this.settled(moment));
    const early = times.findIndex((time, i) => i > 0 && time <= times[i - 1]);
    if (early > 0) throw invalid(`${path}.times.${early}`, `must come after ${quoted(terms.times[early - 1])}`);
    const isDated = this.hasCalendar && moments.every(({ day, years }) => day !== undefined || years === 0);
    return this.accruing({ times, grid: isDated ? [] : undefined }, terms).map(withoutAccrualTo);
  };

  readonly couponPeriods: Clock['couponPeriods'] = (terms, path) => {
    const end = this.moment(terms.maturity, `${path}.maturity`);
    if (this.settled(end) <= 0) return [];
    const step = couponStep(terms.frequency);
    if (terms.issue === undefined && terms.stub !== undefined) throw invalid(`${path}.stub`, 'needs an issue date');
    let start = this.moment(terms.issue ?? 0, `${path}.issue`);
    if (start.years >= end.years) throw invalid(`${path}.issue`, `must come before ${quoted(terms.maturity)}`);
    let { endOfMonth } = terms;
    const isDated = isDate(terms.maturity);
    const isWholePeriods = Math.abs(Math.sin(Math.PI * plainYears(terms.maturity) * terms.frequency)) < SAME_TIME;
    if (terms.issue === undefined && (isDated || !isWholePeriods)) {
      // Counting back well past today makes the running period a regular one.
      const years = -2 / terms.frequency - 0.1;
      start = { years, day: end.day === undefined ? undefined : this.today + Math.floor(years * DAYS_PER_YEAR) };
      if (isDated && end.day !== undefined) endOfMonth ??= isMonthEnd(end.day);
    }
    const edges = this.edges(start, end, step, { ...terms, endOfMonth }, path);
    const times = edges.times.map((time) => (Math.abs(time) < SAME_TIME ? 0 : time));
    return this.accruing({ ...edges, times }, terms).filter((period) => period.end > 0);
  };

  private moment(time: Time, path: string): Moment {
    if (typeof time === 'number') return { years: withinReach(time, path) };
    if (isDate(time)) {
      const day = parseDate(time, path);
      if (!this.hasCalendar) throw invalid(path, `the date ${quoted(time)} needs a valuationDate to count from`);
      return { years: withinReach(this.yearsTo(day), path), day };
    }
    const tenor = parseTenor(time);
    if (!tenor)
      throw invalid(path, `must be years (0.5), a date ("2027-06-30") or a tenor ("6M"), not ${quoted(time)}`);
    const years = withinReach(tenorYears(tenor), path);
    if (!this.hasCalendar) return { years };
    const day = addTenor(this.today, tenor);
    return { years: this.yearsTo(day), day };
  }

  private yearsTo(day: Day): number {
    return (day - this.today) / DAYS_PER_YEAR;
  }

  private dayAt(years: number): Day {
    return this.today + Math.round(years * DAYS_PER_YEAR);
  }

  private settled({ years, day }: Moment): number {
    return day === undefined ? years : this.yearsTo(this.adjust(day));
  }

  private span(terms: { start: Time; end: Time }, path: string): [Moment, Moment] {
    const [start, end] = [this.moment(terms.start, `${path}.start`), this.moment(terms.end, `${path}.end`)];
    if (this.settled(end) - this.settled(start) < SAME_TIME) {
      throw invalid(`${path}.end`, `must come after the start, ${quoted(terms.start)}, but is ${quoted(terms.end)}`);
    }
    return [start, end];
  }

  /** Steps by the calendar where the end and the step are both given by it, else in plain years. */
  private edges(start: Moment, end: Moment, step: Tenor | number, roll: RollConventions, path: string): Edges {
    const [from, to] = [this.settled(start), this.settled(end)];
    const stepYears = typeof step === 'number' ? step : tenorYears(step);
    enforceLimit((to - from) / stepYears, LIMITS.steps, path, 'times');
    if (end.day === undefined || typeof step === 'number') return { times: rollYears(from, to, stepYears, roll).edges };
    const { edges, grid } = rollDays(start.day ?? this.dayAt(start.years), end.day, step, roll);
    const inner = edges.slice(1, -1).map((day) => this.yearsTo(this.adjust(day)));
    // A business-day rule can move several dates onto one.
    const distinct = [...new Set(inner)].filter((time) => time > from && time < to);
    return { times: [from, ...distinct, to], grid: [...new Set(grid.map(this.adjust))] };
  }

  private accruing({ times, grid }: Edges, { dayCount, frequency }: PeriodConventions): CouponPeriod[] {
    return times.slice(1).map((end, i) => {
      const start = times[i];
      const coupons = dayCount === 'ACT/ACT ICMA' ? couponsAround(grid, i, frequency) : undefined;
      const accrualTo = (time: number): number =>
        grid && dayCount && dayCount !== 'ACT/365F'
          ? yearFraction(this.dayAt(start), this.dayAt(time), dayCount, coupons)
          : (time - start) * (dayCount === 'ACT/360' ? DAYS_PER_YEAR / 360 : 1);
      return { start, end, accrual: accrualTo(end), accrualTo };
    });
  }
}

const ascending = (a: number, b: number): number => a - b;
const isDate = (time: Time): boolean => typeof time === 'string' && /^\d{4}-/.test(time);
const withoutAccrualTo = ({ start, end, accrual }: Period): Period => ({ start, end, accrual });

function plainYears(time: Time): number {
  const tenor = typeof time === 'string' && parseTenor(time);
  return tenor ? tenorYears(tenor) : Number(time);
}

/** A period overlaps the grid's interval of the same number and, if it is a long stub or follows one, the next. */
function couponsAround(grid: Day[] | undefined, period: number, frequency?: number): CouponDates | undefined {
  const days = grid?.slice(period, period + 3) ?? [];
  return days.length > 1 && frequency ? { days, frequency } : undefined;
}

function withinReach(years: number, path: string): number {
  if (!Number.isFinite(years)) throw invalid(path, `must be a finite time, not ${years}`);
  enforceLimit(Math.abs(years), LIMITS.years, path, 'years from today');
  return years;
}

function evenlySpaced(from: number, to: number, count: number, path: string): number[] {
  enforceLimit(count, LIMITS.steps, path, 'times');
  // A book asks for thousands of these, and Array.from is ten times as slow.
  const times: number[] = [];
  for (let i = 1; i <= count; i++) times.push(i === count ? to : from + ((to - from) * i) / count);
  return times;
}

function stepOf(every: Time, path: string): Tenor | number {
  const step = typeof every === 'number' ? every : parseTenor(every);
  if (step === undefined) throw invalid(path, `must be years (0.25) or a tenor ("3M"), not ${quoted(every)}`);
  const years = withinReach(plainYears(every), path);
  if (years <= 0) throw invalid(path, `must be more than 0, not ${rounded(years)}`);
  return step;
}

function couponStep(frequency: number): Tenor | number {
  if (Number.isInteger(12 / frequency)) return { months: 12 / frequency, days: 0 };
  if (frequency === DAYS_PER_YEAR) return { months: 0, days: 1 };
  return Number.isInteger(52 / frequency) ? { months: 0, days: (7 * 52) / frequency } : 1 / frequency;
}
