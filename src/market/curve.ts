/** Today's discount curve, in model time. */
export interface Curve {
  /** ln P(0, time). */
  logDiscount(time: number): number;
  /** The instantaneous forward rate; at a jump, the value just after. */
  forwardRate(time: number): number;
  /** The times at which the forward rate may jump or kink, ascending. */
  readonly pillars: readonly number[];
}
