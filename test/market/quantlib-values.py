"""Writes quantlib-values.json, the independent values that the market tests compare with.

    python3 test/market/quantlib-values.py && npm run format    (needs quantlib-python and python3-scipy)
"""

import json
import math
import pathlib

import QuantLib as ql
from scipy.interpolate import PchipInterpolator

TODAY = "2026-01-15"
HOLIDAYS = ["2026-05-25", "2026-11-30", "2027-01-15", "2027-05-31"]
DAY_COUNTS = {
    "ACT/365F": ql.Actual365Fixed(),
    "ACT/360": ql.Actual360(),
    "30/360": ql.Thirty360(ql.Thirty360.BondBasis),
    "30E/360": ql.Thirty360(ql.Thirty360.European),
    "ACT/ACT": ql.ActualActual(ql.ActualActual.ISDA),
    "ACT/ACT ICMA": ql.ActualActual(ql.ActualActual.ISMA),
}
RULES = {
    "unadjusted": ql.Unadjusted,
    "following": ql.Following,
    "modifiedFollowing": ql.ModifiedFollowing,
    "preceding": ql.Preceding,
    "modifiedPreceding": ql.ModifiedPreceding,
}
TIMES = [0.1, 0.75, 1.6, 4.2, 8.5, 25, 40]

date = ql.DateParser.parseISO
ql.Settings.instance().evaluationDate = date(TODAY)
calendar = ql.BespokeCalendar("test")
calendar.addWeekend(ql.Saturday)
calendar.addWeekend(ql.Sunday)
for holiday in HOLIDAYS:
    calendar.addHoliday(date(holiday))


def schedule(start, end, months, rule=ql.Unadjusted, generation=ql.DateGeneration.Backward, month_ends=False):
    return ql.Schedule(start, end, ql.Period(months, ql.Months), calendar, rule, rule, generation, month_ends)


def year_fractions():
    spans = [("2023-11-30", "2024-02-29"), ("2024-02-29", "2027-08-31"), ("2025-01-31", "2025-03-31")]
    return [
        [start, end, name, counter.yearFraction(date(start), date(end))]
        for start, end in spans
        for name, counter in DAY_COUNTS.items()
        if name != "ACT/ACT ICMA"
    ]


def schedules():
    start, end = "2026-02-10", "2027-08-30"
    stubs = {"shortFirst": ql.DateGeneration.Backward, "shortLast": ql.DateGeneration.Forward}
    return [
        {
            "businessDay": name,
            "schedule": {"start": start, "end": end, "every": "3M", "stub": stub},
            "dates": " ".join(day.ISO() for day in list(schedule(date(start), date(end), 3, rule, generation))[1:]),
        }
        for name, rule in RULES.items()
        for stub, generation in stubs.items()
    ]


def bond(terms):
    maturity = date(terms["maturity"])
    issue = date(terms["issue"]) if "issue" in terms else maturity - ql.Period(50, ql.Years)
    dates = schedule(issue, maturity, 12 // terms["frequency"], month_ends=ql.Date.isEndOfMonth(maturity))
    return ql.FixedRateBond(0, 100, dates, [terms["coupon"]], DAY_COUNTS[terms["dayCount"]], ql.Unadjusted)


def bonds():
    for maturity, coupon, frequency, day_count, rate, issue in [
        ("2035-08-15", 0.0425, 2, "ACT/ACT ICMA", 0.047, None),
        ("2031-04-30", 0.03, 2, "ACT/ACT ICMA", -0.004, None),
        ("2029-09-10", 0.06, 1, "30/360", 0.055, None),
        ("2028-06-20", 0.05, 4, "ACT/365F", 0.04, None),
        ("2030-05-15", 0.05, 2, "ACT/ACT ICMA", 0.052, "2025-12-22"),
    ]:
        terms = {"maturity": maturity, "coupon": coupon, "frequency": frequency, "dayCount": day_count}
        terms.update({"issue": issue} if issue else {})
        held, at = bond(terms), ql.InterestRate(rate, DAY_COUNTS[day_count], ql.Compounded, frequency)
        yield {
            "terms": terms,
            "yield": rate,
            "cleanPrice": ql.BondFunctions.cleanPrice(held, at) / 100,
            "accruedInterest": held.accruedAmount() / 100,
            "macaulayDuration": ql.BondFunctions.duration(held, at, ql.Duration.Macaulay),
            "modifiedDuration": ql.BondFunctions.duration(held, at, ql.Duration.Modified),
            "convexity": ql.BondFunctions.convexity(held, at),
        }


def discounts(curve):
    curve.enableExtrapolation()
    return [curve.discount(float(time)) for time in TIMES]


def bootstrapped(priced, counter):
    instruments = [ql.BondHelper(ql.QuoteHandle(ql.SimpleQuote(price)), held) for held, price in priced]
    return discounts(ql.PiecewiseLogLinearDiscount(date(TODAY), instruments, counter))


def par_curve(yields):
    """30/360 from the 15th makes every month exactly 1/12 of a year, as a file's tenors are."""
    months, counter = [1, 3, 6, 12, 24, 60, 120, 360], DAY_COUNTS["30/360"]
    ends = [date(TODAY) + ql.Period(count, ql.Months) for count in months]
    held = [ql.FixedRateBond(0, 100, schedule(date(TODAY), end, 6), [y], counter, ql.Unadjusted) for end, y in zip(ends, yields)]
    spec = {"parYields": [[count / 12, y] for count, y in zip(months, yields)]}
    return {"spec": spec, "discounts": bootstrapped([(each, 100) for each in held], counter)}


def curves():
    yield {"name": "par yields", **par_curve([0.043, 0.042, 0.04, 0.038, 0.036, 0.038, 0.042, 0.048])}
    yield {"name": "negative par yields", **par_curve([-0.006, -0.0065, -0.007, -0.007, -0.006, -0.004, -0.001, 0.004])}

    quoted = [("2026-08-15", 0.02, 98.9), ("2028-02-29", 0.045, 101.2), ("2031-05-15", 0.03, 94.5), ("2045-11-15", 0.05, 103)]
    terms = [{"maturity": end, "coupon": coupon, "frequency": 2, "dayCount": "ACT/ACT ICMA"} for end, coupon, _ in quoted]
    prices = [price for *_, price in quoted]
    yield {
        "name": "coupon bonds",
        "spec": {"bonds": [{**each, "price": price, "notional": 100} for each, price in zip(terms, prices)]},
        "discounts": bootstrapped(zip(map(bond, terms), prices), ql.Actual365Fixed()),
    }

    years, rates = [1, 2, 5, 10, 30], [0.01, -0.004, 0.02, 0.035, 0.03]
    compounded = [ql.InterestRate(rate, ql.Actual365Fixed(), ql.Compounded, ql.Quarterly) for rate in rates]
    factors = [1] + [rate.discountFactor(float(time)) for time, rate in zip(years, compounded)]
    days = [date(TODAY) + 365 * time for time in [0] + years]
    spec = {"zeroRates": list(zip(years, rates)), "compounding": "quarterly"}
    yield {"name": "zero rates", "spec": spec, "discounts": discounts(ql.DiscountCurve(days, factors, ql.Actual365Fixed()))}

    cubic = PchipInterpolator([0] + years, [math.log(factor) for factor in factors])
    yield {
        "name": "a monotone cubic (SciPy's PCHIP)",
        "spec": {**spec, "interpolation": "monotoneCubic"},
        "discounts": [math.exp(cubic(min(time, 30)) + cubic(30, 1) * max(time - 30, 0)) for time in TIMES],
    }


values = {
    "version": ql.__version__,
    "valuationDate": TODAY,
    "holidays": HOLIDAYS,
    "times": TIMES,
    "yearFractions": year_fractions(),
    "schedules": schedules(),
    "bonds": list(bonds()),
    "curves": list(curves()),
}
pathlib.Path(__file__).with_suffix(".json").write_text(json.dumps(values) + "\n")
