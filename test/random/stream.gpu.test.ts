import { normalCdf, normalQuantile } from 'montegpu';
import { describe, expect, test } from 'vitest';
import { normalPair } from '../../cpu-reference/draws.js';
import normalsSource from '../../shaders/normals.wgsl?raw';
import philoxSource from '../../shaders/philox.wgsl?raw';
import { USAGE } from '../../src/gpu/pipelines.js';
import { sobolShader } from '../../src/gpu/sobol-stage.js';
import { readBack } from '../../src/gpu/submitter.js';
import { widthCode } from '../../src/gpu/width.js';
import { keyOf, philox } from '../../src/plan/stream.js';
import { backends, cpu, estimateOf, gpu, largestGap, newDevice } from '../support/engines.js';

/** The generator's shaders, for some paths an invocation. They read no table. */
const generatorFor = (width) =>
  `${widthCode(width)}${philoxSource}${normalsSource} fn tableAt(i: u32) -> vec4f { return vec4f(); }`;

/** Evaluates a WGSL expression in `x: vec4u` and `y: vec4u` for each eight words of input. */
async function evaluate(library, expression, words) {
  const device = await newDevice();
  const code = `${library}
    @group(0) @binding(9) var<storage, read_write> data: array<vec4u>;
    @compute @workgroup_size(1) fn probe(@builtin(global_invocation_id) id: vec3u) {
      let x = data[2u * id.x]; let y = data[2u * id.x + 1u]; data[2u * id.x] = ${expression};
    }`;
  const size = 4 * words.length;
  const data = device.createBuffer({ size, usage: USAGE.storage | USAGE.copySource | USAGE.copyTarget });
  const readable = device.createBuffer({ size, usage: USAGE.mapRead | USAGE.copyTarget });
  device.queue.writeBuffer(data, 0, Uint32Array.from(words));
  const pipeline = await device.createComputePipelineAsync({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }), entryPoint: 'probe' },
  });
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(
    0,
    device.createBindGroup({
      layout: pipeline.getBindGroupLayout(0),
      entries: [{ binding: 9, resource: { buffer: data } }],
    }),
  );
  pass.dispatchWorkgroups(words.length / 8);
  pass.end();
  encoder.copyBufferToBuffer(data, 0, readable, 0, size);
  device.queue.submit([encoder.finish()]);
  const { buffer: bytes } = await readBack(readable, new Uint8Array(size));
  device.destroy();
  return bytes;
}

// Salmon, Moraes, Dror and Shaw's known answers: counter, key, output.
const ones = 0xffffffff;
const KNOWN = [
  [
    [0, 0, 0, 0],
    [0, 0],
    [0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8],
  ],
  [
    [ones, ones, ones, ones],
    [ones, ones],
    [0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd],
  ],
  [
    [0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344],
    [0xa4093822, 0x299f31d0],
    [0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1],
  ],
];

test.each(KNOWN)('Philox gives its known answer for %j, in WGSL and in TypeScript', async (counter, key, output) => {
  expect([...philox(Uint32Array.from(counter), key)]).toEqual(output);
  for (const width of [1, 4]) {
    const block = 'philox(Block(Word(x.x), Word(x.y), Word(x.z), Word(x.w)), y.xy)';
    const words = `vec4u(${[0, 1, 2, 3].map((i) => `vec4u(${block}[${i}])[${i}]`)})`;
    const bytes = await evaluate(generatorFor(width), words, [...counter, ...key, 0, 0]);
    expect([...new Uint32Array(bytes, 0, 4)]).toEqual(output);
  }
});

test('the high products are exact, also where a half is all zeros or all ones', async () => {
  const halves = [
    0,
    1,
    2,
    0x7fff,
    0x8000,
    0xfffe,
    0xffff,
    ...Array.from({ length: 120 }, (_, i) => (i * 40_503) & 0xffff),
  ];
  const inputs = halves.flatMap((high) => halves.map((low) => high * 2 ** 16 + low));
  const words = inputs.flatMap((a) => [a, 0, 0, 0, 0, 0, 0, 0]);
  const values = new Uint32Array(
    await evaluate(generatorFor(1), 'vec2u(highProduct0(x.x), highProduct1(x.x)).xyxy', words),
  );
  const exact = inputs.map((a) => [0xd2511f53n, 0xcd9e8d57n].map((m) => Number((BigInt(a) * m) >> 32n)));
  expect(inputs.map((_, i) => [values[8 * i], values[8 * i + 1]])).toEqual(exact);
});

test('normals reach beyond six deviations, and the polynomials hold at every angle', async () => {
  const inputs = Array.from({ length: 2 ** 14 }, (_, angle) => [((angle >> 10) << 2) | (angle & 3), angle & 1023]);
  const values = new Float32Array(
    await evaluate(
      generatorFor(1),
      'bitcast<vec4u>(vec2f(normalPair(x.x, x.y)[0], normalPair(x.x, x.y)[1]).xyxy)',
      inputs.flatMap((pair) => [...pair, 0, 0, 0, 0, 0, 0]),
    ),
  );
  const exact = new Float64Array(2);
  const errors = inputs.map(([word, spare], i) => {
    normalPair(word, spare, exact, 0);
    return largestGap(exact, values.subarray(8 * i));
  });
  expect(Math.max(...errors)).toBeLessThan(2e-6);
  expect(values[0]).toBeGreaterThan(6.1);
});

test("Sobol's normal quantile is accurate from the centre to the last bit", async () => {
  const bits = Array.from({ length: 1000 }, (_, i) => Math.floor(2 ** (0.031 * i)) - 1).flatMap((low) => [
    low,
    ones - low,
  ]);
  const values = new Float32Array(
    await evaluate(
      sobolShader(false)[0],
      'vec4u(bitcast<u32>(normalQuantile(x.x)))',
      bits.flatMap((word) => [word, 0, 0, 0, 0, 0, 0, 0]),
    ),
  );
  expect(
    largestGap(
      bits.map((word) => normalQuantile((word + 0.5) / 2 ** 32)),
      bits.map((_, i) => values[8 * i]),
    ),
  ).toBeLessThan(3e-6);
});

/** normals[step][path], for a walk whose steps are the draws themselves. */
async function normalsOf(engine, paths, steps, simulation = {}) {
  const { observables } = await engine.simulate({
    curve: 0,
    model: { type: 'sde', states: [{ name: 'x', initial: 0, drift: '-x', diffusion: 1 }] },
    simulation: { paths, stepsPerYear: 1, ...simulation },
    scenarios: { times: { start: 0, end: steps, count: steps }, samples: paths },
  });
  return Array.from({ length: steps }, (_, step) => observables[0].samples.map((path) => path[step]));
}

describe('the normals', async () => {
  const normals = await normalsOf(gpu, 2 ** 15, 12);
  const all = normals.flat();

  test.each([
    [1, 0],
    [2, 1],
    [3, 0],
    [4, 3],
    [6, 15],
  ])('have moment %i equal to %i', (power, moment) => {
    expect(estimateOf(all.map((z) => z ** power))).toBeWithinStandardErrors(4, moment);
  });

  test.each([-3.5, -2.5, 2.5, 3.5])('have the right tail beyond %f', (edge) => {
    expect(estimateOf(all.map((z) => Number(z / edge > 1)))).toBeWithinStandardErrors(4, normalCdf(-Math.abs(edge)));
  });

  test('are uniform under the normal distribution function', () => {
    const counts = new Array(256).fill(0);
    for (const z of all) counts[Math.floor(256 * normalCdf(z))]++;
    const chiSquare = counts.reduce((sum, count) => sum + (count - all.length / 256) ** 2 / (all.length / 256), 0);
    expect({ value: chiSquare, standardError: Math.sqrt(2 * 255) }).toBeWithinStandardErrors(4, 255);
  });

  test('are uncorrelated, as are their squares, across steps and across neighbouring paths', () => {
    const pairs = [1, 2, 3, 4, 5, 6, 7].map((step) => [normals[0], normals[step]]);
    for (const [a, b] of [...pairs, [all.slice(1), all], [all.slice(64), all]]) {
      expect(estimateOf(a.map((z, i) => z * b[i]))).toBeWithinStandardErrors(4, 0);
      expect(estimateOf(a.map((z, i) => (z * z - 1) * (b[i] ** 2 - 1)))).toBeWithinStandardErrors(4, 0);
    }
  });
});

test.each(backends)('path 0 under seed 0 takes its draws from the first known answer, on %s', async (_, engine) => {
  const words = KNOWN[0][2];
  const expected = words.slice(0, 3).flatMap((word, i) => {
    const radius = Math.sqrt(-2 * Math.log((Math.floor(word / 64) + 0.5) / 2 ** 26));
    const angle = ((((word >>> 2) & 15) * 1024 + ((words[3] >>> (10 * i)) & 1023) + 0.5) / 2 ** 14) * (Math.PI / 2);
    return [(word & 2 ? -1 : 1) * radius * Math.cos(angle), (word & 1 ? -1 : 1) * radius * Math.sin(angle)];
  });
  expect(largestGap(expected, (await normalsOf(engine, 1, 6, { seed: 0 })).flat())).toBeLessThan(1e-6);
});

test('every seed has its own key, and text always the same one', () => {
  expect([0, 1, -1, 2 ** 40 + 3].map(keyOf)).toEqual([
    [0, 0],
    [1, 0],
    [ones, ones],
    [3, 256],
  ]);
  // seedrandom's documented first draw for this text is 0.9282578795792454.
  expect(keyOf('hello.')[0]).toBe(Math.floor(0.9282578795792454 * 2 ** 32));
  expect(keyOf('1')).not.toEqual(keyOf(1));
});

test.each([6, 200])('Sobol paths of %i steps agree between the back ends, and differ between seeds', async (steps) => {
  const [onGpu, onCpu, reseeded] = await Promise.all(
    [
      [gpu, 1],
      [cpu, 1],
      [gpu, 2],
    ].map(async ([engine, seed]) => (await normalsOf(engine, 2048, steps, { sampler: 'sobol', seed })).flat()),
  );
  // A radius near zero is the square root of a rounded logarithm.
  expect(largestGap(onGpu, onCpu)).toBeLessThan(1e-3);
  expect(estimateOf(onGpu.map((z, i) => Math.abs(z - onCpu[i]))).value).toBeLessThan(2e-6);
  expect(estimateOf(onGpu.map((z) => z * z))).toBeWithinStandardErrors(4, 1);
  expect(largestGap(onGpu, reseeded)).toBeGreaterThan(1);
});
