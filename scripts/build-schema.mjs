// Writes dist/job.schema.json from the schema that checks jobs, so that the two cannot drift apart.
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

const { module } = await runnerImport('./src/job/job-schema.ts');
// Draft 7 is the latest that editors support in full. The copy parts keys that share one zod schema.
const schema = JSON.parse(JSON.stringify(toJSONSchema(module.jobSchema, { target: 'draft-7', io: 'input' })));
describeKeys(schema);
const editorHints = { allowComments: true, allowTrailingCommas: true };
writeFileSync('dist/job.schema.json', JSON.stringify({ title: 'A montegpu job', ...editorHints, ...schema }));
