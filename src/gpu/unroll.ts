const MARKED_LOOP = /\/\/ unroll\s+for \(var (\w+) = 0; \1 < ([^;]+); \1\+\+\) \{/;

/** A bound made of sums and products of numbers and named sizes. */
function evaluate(bound: string, sizes: Record<string, number>): number {
  const product = (term: string): number =>
    term.split('*').reduce((result, factor) => result * (sizes[factor.trim()] ?? Number(factor)), 1);
  const value = bound.split('+').reduce((sum, term) => sum + product(term), 0);
  if (!Number.isInteger(value)) throw new Error(`cannot unroll a loop up to ${bound}`);
  return value;
}

/**
 * Writes out each counted loop that follows a line "// unroll". With every index constant, arrays live in registers;
 * drivers cannot be relied on to do this themselves.
 */
export function unroll(source: string, sizes: Record<string, number>): string {
  const match = MARKED_LOOP.exec(source);
  if (!match) return source;
  const [header, name, bound] = match;
  const start = match.index + header.length;
  let end = start;
  for (let depth = 1; depth > 0; end++) depth += Number(source[end] === '{') - Number(source[end] === '}');
  const body = source.slice(start, end - 1);
  const copies = Array.from(
    { length: evaluate(bound, sizes) },
    (_, i) => `{ const ${name} = ${i};${unroll(body, { ...sizes, [name]: i })}}`,
  );
  return source.slice(0, match.index) + copies.join('\n') + unroll(source.slice(end), sizes);
}
