import { readFileSync } from 'node:fs';

/** A vite plugin that drops shaders' comments and indentation, which no minifier can do inside a string. */
export const leanShaders = {
  name: 'lean-shaders',
  enforce: 'pre',
  load(id) {
    if (!id.endsWith('.wgsl?raw')) return undefined;
    const source = readFileSync(id.slice(0, -'?raw'.length), 'utf8');
    // Lines keep their numbers, for a compiler's messages. "// unroll" and "// insert" are instructions to src/gpu.
    const lines = source.split('\n').map((line) => line.replace(/\/\/(?! (unroll|insert \w+)\s*$).*/, '').trim());
    return `export default ${JSON.stringify(lines.join('\n'))};`;
  },
};
