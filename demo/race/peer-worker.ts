// The race's option on gpu.js, written as its documentation suggests: a kernel in JavaScript, with Math.random.
import { expose } from 'comlink';
import { GPU, type IKernelRunShortcut } from 'gpu.js';
import { type Lap, OPTION } from './option.js';

const { spot, strike, rate, volatility, expiry, fixings } = OPTION;
const step = expiry / fixings;

// Source text, because gpu.js parses the function and a minifier would rewrite it. Box-Muller gives two steps a turn.
const KERNEL = `function (drift, deviation) {
  let logSpot = 0.0;
  let sum = 0.0;
  for (let pair = 0; pair < ${fixings / 2}; pair++) {
    const radius = deviation * Math.sqrt(Math.max(-2.0 * Math.log(Math.max(Math.random(), 0.00000001)), 0.0));
    const angle = 6.283185307 * (Math.random() - 0.5);
    logSpot += drift + radius * Math.cos(angle);
    sum += Math.exp(logSpot);
    logSpot += drift + radius * Math.sin(angle);
    sum += Math.exp(logSpot);
  }
  return Math.max(sum * ${spot / fixings} - ${strike}, 0.0);
}`;

const LARGEST_BATCH = 2 ** 20;

let kernel: IKernelRunShortcut | undefined;

async function lap(paths: number): Promise<Lap> {
  const started = performance.now();
  const batch = Math.min(paths, LARGEST_BATCH);
  kernel ??= new GPU({ mode: 'webgpu' }).createKernel(KERNEL as never, { dynamicOutput: true, output: [batch] });
  kernel.setOutput([batch]);
  let [sum, squares] = [0, 0];
  for (let done = 0; done < paths; done += batch) {
    const payoffs = (await kernel((rate - volatility ** 2 / 2) * step, volatility * Math.sqrt(step))) as Float32Array;
    for (let path = 0; path < batch; path++) {
      sum += payoffs[path];
      squares += payoffs[path] ** 2;
    }
  }
  const [mean, discount] = [sum / paths, Math.exp(-rate * expiry)];
  const standardError = discount * Math.sqrt((squares / paths - mean ** 2) / (paths - 1));
  return { paths, price: discount * mean, standardError, ms: performance.now() - started };
}

export type Peer = typeof lap;
expose(lap);
