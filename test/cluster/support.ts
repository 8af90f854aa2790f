import { expect, vi } from 'vitest';
import { PREFIX, QUEUE } from '../../src/cluster/store.js';
import { montegpu } from './processes.mjs';

export const call = { type: 'vanilla', option: 'call', strike: 100, expiry: 1 };
export const asian = { ...call, type: 'asian', fixings: 64 };
export const base = { curve: 0.05, model: { type: 'gbm', spot: 100, volatility: 0.2 }, product: call };
/** It ends only when cancelled. */
export const endless = { ...base, product: asian, simulation: { paths: 2 ** 40 } };

export const queueKey = (name) => `${PREFIX}:${QUEUE}:${name}`;

/** All of a result that must not depend on where it ran. */
export const figuresOf = ({ timing: _, cluster: __, ...figures }) => figures;

export const until = (condition) => vi.waitUntil(condition, { timeout: 120_000, interval: 10 });

export const priceCommand = (job, flags, options = {}) =>
  montegpu(['price', '-', ...flags], { input: JSON.stringify(job), ...options });

export async function finishedRanges({ client }) {
  const [key] = await client.keys(`${PREFIX}:job:*:results`);
  return key ? client.xlen(key) : 0;
}

/** Idle workers keep three small keys of their own. */
export async function expectNoJobData({ client }) {
  const ofWorkers = [`${PREFIX}:workers`, queueKey('stalled-check'), queueKey('meta')];
  expect((await client.keys('*')).filter((key) => !ofWorkers.includes(key))).toEqual([]);
}
