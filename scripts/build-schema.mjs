// Writes the JSON Schemas in dist/ from the schemas that check jobs, so that the two cannot drift apart.
import { writeFileSync } from 'node:fs';
import { runnerImport } from 'vite';
import { toJSONSchema } from 'zod/mini';
import { descriptions } from './schema-descriptions.mjs';

function describeKeys(node) {
  if (typeof node !== 'object' || node === null) return;
  for (const [key, property] of Object.entries(node.properties ?? {})) {
    const [description, fallback] = descriptions[`${node.properties.type?.const}.${key}`] ?? descriptions[key] ?? [];
    Object.assign(property, { description, default: fallback });
  }
  Object.values(node).forEach(describeKeys);
}

const MODEL_FILE = {
  type: 'object',
  properties: { file: { type: 'string', description: 'A model that calibrate or estimate wrote. Node only.' } },
  required: ['file'],
  additionalProperties: false,
};

async function writeSchema(name, title) {
  const { module } = await runnerImport(`./src/job/${name}-schema.ts`);
  // Draft 7 is the latest that editors support in full. The copy parts keys that share one zod schema.
  const schema = JSON.parse(JSON.stringify(toJSONSchema(module[`${name}Schema`], { target: 'draft-7', io: 'input' })));
  describeKeys(schema);
  // The engine reads such a file before it checks the job.
  schema.properties.model.oneOf.push(MODEL_FILE);
  const editorHints = { allowComments: true, allowTrailingCommas: true };
  writeFileSync(`dist/${name}.schema.json`, JSON.stringify({ title, ...editorHints, ...schema }));
}

await writeSchema('job', 'A montegpu job');
await writeSchema('calibration', 'A montegpu calibration');
