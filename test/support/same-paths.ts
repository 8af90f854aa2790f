import { expect } from 'vitest';
import { cpu, gpu, payoffsOf } from './engines.js';

const PATHS = 512;
const mean = (values) => values.reduce((sum, x) => sum + x, 0) / values.length;

/** Each path agrees to 1e-4 of the payoffs' size, but for one or two that rounding sends down another branch. */
export async function expectSamePaths(job, paths = PATHS) {
  const [onGpu, onCpu] = [await payoffsOf(gpu, job, paths), await payoffsOf(cpu, job, paths)];
  onCpu.forEach((exact, product) => {
    const size = Math.sqrt(mean(exact.map((x) => x * x)));
    const gaps = exact.map((x, i) => onGpu[product][i] - x);
    const close = gaps.filter((gap) => Math.abs(gap) <= 1e-4 * size);
    expect(size, `product ${product}`).toBeGreaterThan(0);
    expect(close.length, `product ${product}`).toBeGreaterThanOrEqual(paths - Math.floor(paths / 200));
    expect(Math.abs(mean(close)), `product ${product}`).toBeLessThan(1e-5 * size);
  });
}
