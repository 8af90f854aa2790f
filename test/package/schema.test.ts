import { readdirSync, readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { parseJob } from 'montegpu';
import { expect, test } from 'vitest';

const schemaOf = (name) => JSON.parse(readFileSync(`dist/${name}.schema.json`, 'utf8'));
const [isJob, isCalibration] = ['job', 'calibration'].map((name) => new Ajv({ strict: false }).compile(schemaOf(name)));
const read = (path) => parseJob(readFileSync(`examples/${path}`));
const examples = readdirSync('examples')
  .filter((name) => name !== 'desktop')
  .flatMap((name) => (name.includes('.') ? [name] : readdirSync(`examples/${name}`).map((file) => `${name}/${file}`)))
  .filter((path) => path.endsWith('.json'));

test.each(examples)('%s fits its JSON Schema', (path) => {
  const job = read(path);
  const isValid = job.fit ? isCalibration : isJob;
  isValid(job);
  expect(isValid.errors).toBeNull();
});

test.each([{ volatility: -0.2 }, { volatilty: 0.2 }, { type: 'gmb' }])(
  'an editor would mark %j in a model',
  (change) => {
    const job = read('asian.json');
    expect(isJob({ ...job, model: { ...job.model, ...change } })).toBe(false);
  },
);

test('a model may be the file that a calibration wrote', () => {
  expect(isJob({ ...read('asian.json'), model: { file: 'fitted.json' } })).toBe(true);
});

test.each(['job', 'calibration'])('every key of a %s and of its simulation is described', (name) => {
  const { properties } = schemaOf(name);
  const keys = Object.entries({ ...properties, ...properties.simulation.properties });
  expect(keys.filter(([, { description }]) => !description).map(([key]) => key)).toEqual([]);
});
