import { AsyncLocalStorage } from 'node:async_hooks';
import * as z from 'zod/mini';
import { createEngineOn, type Engine, type EngineOptions, type PriceOptions } from '../engine/engine.js';
import { count, nonNegative, object } from '../job/fields.js';
import type { Job } from '../job/job-schema.js';
import { validate } from '../job/validate.js';
import { nodeHost } from '../node/host.js';
import { addressOf, type RedisOptions } from './address.js';
import { connect } from './connection.js';
import { coordinate } from './coordinator.js';
import { Patience } from './patience.js';
import { type ClusterResult, Summary } from './summary.js';

const DEFAULT_WAIT_SECONDS = 30;

/** The engine's own options choose the adapter for trial paths, which fit exercise rules and controls. */
export interface ClusterOptions extends RedisOptions, EngineOptions {
  /** How long a job waits with no workers, or with Redis away, before it fails. 30 by default. */
  waitSeconds?: number;
  /** Fixes the size of ranges, which otherwise take about a second each. It changes no result. */
  rangePaths?: number;
}

/** An engine whose `price` runs on the workers. `simulate` runs on this machine. */
export interface ClusterEngine extends Engine {
  price(job: Job, options?: PriceOptions): Promise<ClusterResult>;
}

const limitsSchema = object({ waitSeconds: nonNegative, rangePaths: z.optional(count) });

/** Checks that Redis answers, and opens this machine's adapter for trial paths. */
export async function createClusterEngine(options: ClusterOptions = {}): Promise<ClusterEngine> {
  const { url, tls, onNotice = () => undefined, waitSeconds = DEFAULT_WAIT_SECONDS, rangePaths, ...local } = options;
  validate(limitsSchema, { waitSeconds, rangePaths }, 'options');
  const address = addressOf({ url, tls });
  (await connect(address)).redis.disconnect();

  // Calls may overlap, and the engine has one hook for them all.
  const summaries = new AsyncLocalStorage<Summary>();
  const engine = await createEngineOn(nodeHost, local, (recipe, plan, run) => {
    const summary = summaries.getStore();
    const patience = new Patience(address, waitSeconds, onNotice);
    return coordinate(recipe, plan, run, {
      address,
      patience,
      rangePaths,
      onMerge: (outcome) => summary?.add(outcome),
    });
  });
  return {
    ...engine,
    get adapter() {
      return engine.adapter;
    },
    async price(job, priceOptions) {
      const summary = new Summary();
      const result = await summaries.run(summary, () => engine.price(job, priceOptions));
      const warnings = result.warnings.map((each) => (each === engine.notice ? `trial paths: ${each}` : each));
      return summary.completed({ ...result, warnings });
    },
  };
}
