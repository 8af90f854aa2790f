import { expect } from 'vitest';

expect.extend({
  /** A Monte Carlo estimate is within `errors` of its own standard errors of the value, plus `slack` for known bias. */
  toBeWithinStandardErrors(estimate, errors, expected, slack = 0) {
    const value = estimate.price ?? estimate.value;
    return {
      pass: Math.abs(value - expected) <= errors * estimate.standardError + slack,
      message: () => `${value} ± ${estimate.standardError} against ${expected} (${errors} errors + ${slack} allowed)`,
    };
  },
  /** Within `tolerance` of the expected value, as a share of that value. */
  toBeRelativelyClose(value, expected, tolerance) {
    return {
      pass: Math.abs(value - expected) <= tolerance * Math.abs(expected),
      message: () => `${value} against ${expected}: off by ${Math.abs(value / expected - 1)} (${tolerance} allowed)`,
    };
  },
});
