import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { createEngine } from 'montegpu';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { presets } from '../../demo/presets/index.js';
import { jobFor } from '../../demo/presets/preset.js';
import { card, chartSummaries, field, shownPrice, useDemo } from './support.js';

const open = useDemo();
const schema = JSON.parse(readFileSync('dist/job.schema.json', 'utf8'));
let page;
let engine;
let adapter;

beforeAll(async () => {
  [page, engine] = await Promise.all([open(), createEngine()]);
  await shownPrice(page);
  adapter = { software: (await card(page, 'Timing').textContent()).includes('Software adapter') };
});
afterAll(() => engine.dispose());

test.each(['model', 'product'])('every type of %s has a preset, which fits the JSON Schema', (key) => {
  const types = schema.properties[key].oneOf.flatMap(({ properties }) => properties.type?.const ?? []);
  expect(presets.map(({ job }) => job[key]?.type)).toEqual(expect.arrayContaining(types));
  const isValid = new Ajv({ strict: false }).compile(schema.properties[key]);
  expect(presets.filter(({ job }) => job[key] && !isValid(job[key]))).toEqual([]);
});

test.each(presets)('$name agrees with the library, and is charted', async (preset) => {
  if (preset !== presets[0]) await field(page, 'Preset').selectOption(preset.name);
  const [shown, expected] = await Promise.all([
    shownPrice(page),
    engine.price({ ...jobFor(preset, adapter), greeks: undefined }),
  ]);
  // The draws are the same, so only rounding, and an exercise rule fitted on rounded paths, can part the two.
  expect(shown).toBeWithinStandardErrors(0.5, expected.price, 2e-6 * Math.abs(expected.price));
  expect(await page.locator('.notices').allTextContents()).toEqual([]);
  const summaries = await chartSummaries(page);
  expect(summaries.length).toBeGreaterThanOrEqual(3);
  expect(summaries.join()).not.toMatch(/NaN|undefined|∞/);
});
