/**
 * Where an increasing function is zero, no further than `reach` from `guess`; undefined if it is not.
 * Widens a bracket, then closes it by Ridders' method, which at least halves it each round.
 */
export function increasingRoot(f: (x: number) => number, guess: number, reach: number): number | undefined {
  let [a, fa] = [guess, f(guess)];
  let [b, fb] = [a, fa];
  const direction = fa > 0 ? -1 : 1;
  for (let step = reach / 4096; direction * fb < 0; step *= 4) {
    if (step > reach) return undefined;
    [a, fa] = [b, fb];
    b = guess + direction * step;
    fb = f(b);
  }
  if (Number.isNaN(fb)) return undefined;
  for (let round = 0; round < 100 && fb !== 0; round++) {
    const middle = (a + b) / 2;
    const fm = f(middle);
    const x = middle + ((middle - a) * Math.sign(fa - fb) * fm) / Math.sqrt(fm * fm - fa * fb);
    if (!Number.isFinite(x) || x === b) break;
    const fx = f(x);
    if (fx * fm < 0) [a, fa] = [middle, fm];
    else if (fx * fb < 0) [a, fa] = [b, fb];
    [b, fb] = [x, fx];
    if (Math.abs(a - b) <= 4 * Number.EPSILON * Math.abs(b)) break;
  }
  return b;
}
