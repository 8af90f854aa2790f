// Faults of the device. Every kernel here runs on a real adapter; the tests only break things around it.
import { createEngine } from 'montegpu';
import { expect, test } from 'vitest';
import { createEngineOn } from '../../src/engine/engine.js';
import { adapterSource, failureOf, gpu, newDevice, plain } from '../support/engines.js';
import { asian, gbm } from '../support/jobs.js';

const job = plain({ curve: 0.05, model: gbm, product: asian }, 100_000);
const expected = await gpu.price(job);

/** An engine that opens its own devices, which the test can reach. */
async function engineWithDevices() {
  const [source, devices] = [await adapterSource(), []];
  async function* adapters() {
    for await (const adapter of source.adapters()) {
      const requestDevice = async (descriptor) => devices[devices.push(await adapter.requestDevice(descriptor)) - 1];
      yield { info: adapter.info, features: adapter.features, limits: adapter.limits, requestDevice };
    }
  }
  return {
    devices,
    engine: await createEngineOn({ adapters: { ...source, adapters } }, { backend: 'gpu', maxBatchPaths: 4096 }),
  };
}

test('a device destroyed mid-run is replaced, and the result has the same bits', async () => {
  const { engine, devices } = await engineWithDevices();
  const result = await engine.price(job, { onProgress: ({ paths }) => paths === 5 * 4096 && devices[0].destroy() });
  expect(devices).toHaveLength(2);
  expect([result.price, result.standardError, result.paths]).toEqual([
    expected.price,
    expected.standardError,
    expected.paths,
  ]);
  engine.dispose();
});

test('a device lost while idle is replaced once, for all the calls that find it so', async () => {
  const { engine, devices } = await engineWithDevices();
  devices[0].destroy();
  const results = await Promise.all([engine.price(job), engine.price(job)]);
  expect(results.map(({ price }) => price)).toEqual([expected.price, expected.price]);
  expect(devices).toHaveLength(2);
  engine.dispose();
});

test('repeated loss is a clear error', async () => {
  const { engine, devices } = await engineWithDevices();
  const error = await failureOf(engine.price(job, { onProgress: () => devices.at(-1).destroy() }));
  expect(error).toMatchObject({ code: 'DEVICE_LOST', message: expect.stringContaining('4 times') });
  engine.dispose();
});

test("a host's device is never destroyed, and is reported lost rather than replaced", async () => {
  const device = await newDevice();
  (await createEngine({ device })).dispose();
  const engine = await createEngine({ device, maxBatchPaths: 4096 });
  expect((await engine.price(job)).price).toBe(expected.price);
  const error = await failureOf(engine.price(job, { onProgress: () => device.destroy() }));
  expect(error).toMatchObject({ code: 'DEVICE_LOST', message: expect.stringContaining('given to createEngine') });
});

async function tamperedWith(method, tamper) {
  const device = await newDevice();
  const original = device[method].bind(device);
  device[method] = (descriptor) => tamper(original, descriptor, device);
  return createEngine({ device });
}

test('the wider reduction that a hardware GPU gets gives the same figures, for a ragged last block too', async () => {
  const widened = [];
  const engine = await tamperedWith('createShaderModule', (create, { code }) => {
    widened.push(code.replace(/const LANES = \d+u/, 'const LANES = 32u'));
    return create({ code: widened.at(-1) });
  });
  for (const each of [job, plain(job, 4096 + 5), plain(job, 2048, { sampler: 'sobol' })]) {
    const [wide, own] = [await engine.price(each), await gpu.price(each)];
    expect(wide.price).toBeRelativelyClose(own.price, 1e-6);
    expect(wide.standardError).toBeRelativelyClose(own.standardError, 1e-4);
  }
  expect(widened.join()).toContain('const LANES = 32u');
});

test('a run leaves no buffer or texture behind, even when cancelled', async () => {
  const [device, live] = [await newDevice(), new Set()];
  let most = 0;
  for (const method of ['createBuffer', 'createTexture']) {
    const create = device[method].bind(device);
    device[method] = (descriptor) => {
      const resource = create(descriptor);
      const destroy = resource.destroy.bind(resource);
      most = Math.max(most, live.add(resource).size);
      return Object.assign(resource, { destroy: () => live.delete(resource) && destroy() });
    };
  }
  const [engine, controller] = [await createEngine({ device }), new AbortController()];
  await engine.price(plain(job, 4096, { sampler: 'sobol' }));
  await failureOf(
    engine.price(plain(job, 2 ** 40), { signal: controller.signal, onProgress: () => controller.abort() }),
  );
  expect(most).toBeGreaterThan(0);
  expect(live.size).toBe(0);
  device.destroy();
});

test('a kernel that does not compile reaches the caller', async () => {
  const engine = await tamperedWith('createShaderModule', (create, { code }) => create({ code: `${code} nonsense` }));
  expect(await failureOf(engine.price(job))).toMatchObject({
    code: 'GPU_FAILURE',
    message: expect.stringContaining('did not compile'),
  });
});

test('a validation error reaches the caller', async () => {
  const engine = await tamperedWith('createBindGroup', (create, descriptor) => create({ ...descriptor, entries: [] }));
  expect(await failureOf(engine.price(job))).toMatchObject({
    code: 'GPU_FAILURE',
    message: expect.stringContaining('refused'),
  });
});

test.each([
  ['break if stepIndex >= run.endStep', "6 of a path's 12 steps"],
  ['break if 4u * quad >= endPath', "of a block's 4096 paths"],
])('a loop that ends early (%s) is caught by its count', async (exit, message) => {
  const engine = await tamperedWith('createShaderModule', (create, { code }) =>
    create({ code: code.replace(exit, 'break if true') }),
  );
  expect(await failureOf(engine.price(job))).toMatchObject({
    code: 'GPU_FAILURE',
    message: expect.stringContaining(message),
  });
});

// A software adapter cannot be run out of memory on demand, so the report of it is added to the real error scope.
test('running out of memory shrinks the batch, and changes no bit', async () => {
  const sizes = [];
  let [scopes, isShort] = [[], false];
  const engine = await tamperedWith('createBuffer', (create, descriptor, device) => {
    if (sizes.push(descriptor.size) === 1) {
      const [push, pop] = [device.pushErrorScope.bind(device), device.popErrorScope.bind(device)];
      device.pushErrorScope = (filter) => scopes.push(filter) && push(filter);
      device.popErrorScope = () => {
        if (scopes.pop() !== 'out-of-memory' || !isShort) return pop();
        isShort = false;
        return pop().then(() => ({ message: 'no memory' }));
      };
    }
    isShort ||= descriptor.size > 2 ** 17;
    return create(descriptor);
  });
  expect((await engine.price(job)).price).toBe(expected.price);
  expect(Math.max(...sizes)).toBeGreaterThan(2 ** 17);
  expect(Math.max(...sizes.slice(-12))).toBeLessThanOrEqual(2 ** 17);
});

test('without an adapter, auto falls back and says how to get one, and gpu fails', async () => {
  const host = { adapters: { adapters: async function* () {}, advice: () => 'install a driver' } };
  const result = await (await createEngineOn(host)).price(plain(job, 100));
  expect(result).toMatchObject({
    backend: 'cpu',
    adapter: null,
    warnings: [expect.stringContaining('install a driver')],
  });
  expect((await failureOf(createEngineOn(host, { backend: 'gpu' }))).code).toBe('NO_ADAPTER');
});
