import { createEngine } from 'montegpu';
import { afterAll } from 'vitest';

export const isBrowser = typeof window !== 'undefined';

// `gpu` throws where there is no adapter, which fails the suite.
export const gpu = await createEngine({ backend: 'gpu' });
export const cpu = await createEngine({ backend: 'cpu' });
export const backends = [
  ['gpu', gpu],
  ['cpu', cpu],
];
afterAll(() => gpu.dispose());

/** This platform's real adapters. */
export async function adapterSource() {
  const dawn = '../../src/node/dawn.js';
  if (isBrowser) return (await import('../../src/gpu/adapter.js')).browserAdapters;
  return (await import(/* @vite-ignore */ dawn)).dawnAdapters;
}

export async function newDevice() {
  const { openDevice } = await import('../../src/gpu/adapter.js');
  const device = await openDevice(await adapterSource());
  if (typeof device === 'string') throw new Error(device);
  return device;
}

/** A job run by the plain estimator. */
export const plain = (job, paths, more = {}) => ({
  ...job,
  simulation: { ...job.simulation, paths, varianceReduction: 'none', ...more },
});

/** Each product's discounted payoff on each of the first paths. */
export async function payoffsOf(engine, job, paths, more = {}) {
  const scenarios = { times: [0], observe: ['t'], payoffs: true, samples: paths };
  const { payoffs } = await engine.simulate({ ...plain(job, paths, more), scenarios });
  return payoffs.map(({ samples }) => samples);
}

export const failureOf = (promise) =>
  promise.then(
    (result) => Promise.reject(new Error(`expected an error, but got ${JSON.stringify(result).slice(0, 200)}`)),
    (error) => error,
  );

/** The mean of a sample, with its standard error. */
export function estimateOf(values) {
  const value = values.reduce((sum, x) => sum + x, 0) / values.length;
  const variance = values.reduce((sum, x) => sum + (x - value) ** 2, 0) / (values.length - 1);
  return { value, standardError: Math.sqrt(variance / values.length) };
}

/** The gap between two independent estimates. */
export const gapOf = (a, b) => ({
  value: (a.price ?? a.value) - (b.price ?? b.value),
  standardError: Math.hypot(a.standardError, b.standardError),
});

export const largestGap = (a, b) => a.reduce((most, x, i) => Math.max(most, Math.abs(x - b[i])), 0);
