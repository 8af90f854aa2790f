// gpu.js, in `webgpu` mode on the engine's adapter or in `cpu` mode.
import { findAdapter } from '../support/device.mjs';
import { estimateFromSums } from '../support/statistics.mjs';
import { book, gbm } from './constants.mjs';
import { KERNEL_BODIES } from './gpu-js-kernels.mjs';

const MOST_PATHS_A_CALL = 2 ** 20;
const CHUNK = 256;

/** The sum and the sum of squares of one strike's payoffs, over one chunk of paths. */
const SUM_STRIKE = `function (averages, strikes) {
  const strike = strikes[this.thread.y];
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < ${CHUNK}; i++) {
    const payoff = ${gbm.discount} * Math.max(averages[this.thread.x * ${CHUNK} + i] - strike, 0);
    sum += payoff;
    squares += payoff * payoff;
  }
  return [sum, squares];
}`;

function singleBatch(simulate) {
  return async (totals) => {
    const values = await simulate();
    let sum = 0;
    let squares = 0;
    for (let i = 0; i < values.length; i++) {
      sum += values[i];
      squares += values[i] * values[i];
    }
    totals[0].sum += sum;
    totals[0].squares += squares;
  };
}

/** The averages stay on the device, where a second kernel applies the strikes. */
function bookBatch(simulate, gpu) {
  const sumStrikes = gpu.createKernel(SUM_STRIKE, {
    output: [1, book.size],
    dynamicOutput: true,
    dynamicArguments: true,
  });
  return async (totals, paths) => {
    sumStrikes.setOutput([paths / CHUNK, book.size]);
    const rows = await sumStrikes(await simulate(), book.strikes);
    rows.forEach((chunks, i) => {
      for (const chunk of chunks) {
        totals[i].sum += chunk[0];
        totals[i].squares += chunk[1];
      }
    });
  };
}

function pricer(gpu, work) {
  const isBook = work === 'book';
  const settings = { output: [CHUNK], dynamicOutput: true, pipeline: isBook && gpu.mode === 'webgpu' };
  const simulate = gpu.createKernel(`function () { ${KERNEL_BODIES[work]} }`, settings);
  const addBatch = isBook ? bookBatch(simulate, gpu) : singleBatch(simulate);
  // Left unseeded, gpu.js draws fresh numbers at each call.
  return async (paths) => {
    const totals = Array.from({ length: isBook ? book.size : 1 }, () => ({ sum: 0, squares: 0 }));
    for (let done = 0; done < paths; done += MOST_PATHS_A_CALL) {
      const batch = Math.min(MOST_PATHS_A_CALL, paths - done);
      if (simulate.output[0] !== batch) simulate.setOutput([batch]);
      await addBatch(totals, batch);
    }
    return { estimates: totals.map(({ sum, squares }) => estimateFromSums(sum, squares, paths)) };
  };
}

/** gpu.js looks for WebGPU where a browser has it. */
async function offerAdapter(adapterInfo) {
  Object.assign(globalThis, (await import('webgpu')).globals);
  globalThis.navigator ??= {};
  globalThis.navigator.gpu = { requestAdapter: () => findAdapter(adapterInfo) };
}

export async function gpuJs(mode, engine) {
  const name = `gpu.js, ${mode}`;
  const library = await import('gpu.js').catch((error) => {
    if (error.code !== 'ERR_MODULE_NOT_FOUND') throw error;
  });
  if (!library) return { name, missing: 'npm ci --include=dev' };
  if (mode === 'webgpu') await offerAdapter(engine.adapter);
  const gpu = new library.default.GPU({ mode });
  const pricers = Object.fromEntries(Object.keys(KERNEL_BODIES).map((work) => [work, pricer(gpu, work)]));
  return { name, pricers, dispose: () => gpu.destroy() };
}
