// The statements after a path's last step, as WGSL.
import { type Program, type Statement, variablesOf } from '../formula/program.js';
import { range } from '../models/model.js';
import { type Context, Emitter } from './emitter.js';
import { component, entryOf, type Tables } from './tables.js';

interface EndingCode {
  finish: string;
  ending?: number[];
}

const FEWEST_IN_A_LOOP = 4;
const PLACEHOLDER = /TERM\((\d+)\)/g;

/** A section's code, with its numbers taken out and its own variables renamed, so that like products read the same. */
function patternOf(section: Statement[], own: string[], context: Context): { pattern: string; terms: number[] } {
  const terms: number[] = [];
  const constant = (value: number): string => `TERM(${terms.push(value) - 1})`;
  const body = new Emitter({ ...context, constant, faultNumber: constant })
    .statements(section)
    .replace(/\bv\d+\b/g, (name) => (own.includes(name) ? `own${own.indexOf(name)}` : name));
  return { pattern: `{\n${own.map((_, i) => `var own${i} = ZERO;\n`).join('')}${body}\n}`, terms };
}

/** Runs a pattern once for each list of terms. */
function loopOver(pattern: string, members: number[][], tables: Tables): string {
  const vectors = Math.ceil(members[0].length / 4);
  const block = new Float64Array(4 * vectors * members.length);
  for (const [i, terms] of members.entries()) block.set(terms, 4 * vectors * i);
  const [first, count] = [tables.block(block), members.length].map((value) => `u32(${tables.constant(value)})`);
  return `{
let first = ${first};
let count = ${count};
var member = 0u;
loop {
${range(vectors)
  .map((i) => `let terms${i} = tableAt(first + member * ${vectors}u + ${i}u);`)
  .join('\n')}
${pattern.replace(PLACEHOLDER, (_, slot) => component('terms', Number(slot)))}
continuing { member++; break if member >= count; }
}
}`;
}

/** Products that differ only in their numbers share a loop, which compiles and runs faster than their code in a row. */
export function endingCode({ start, routines, finish }: Program, context: Context): EndingCode {
  const used = [...finish, [...start, ...routines.flatMap(({ statements }) => statements)]].map(variablesOf);
  const users = new Map<number, number>();
  for (const index of used.flat()) users.set(index, 1 + (users.get(index) ?? 0));
  const groups = new Map<string, number[][]>();
  for (const [i, section] of finish.entries()) {
    const own = used[i].filter((index) => users.get(index) === 1).map((index) => `v${index}`);
    const { pattern, terms } = patternOf(section, own, context);
    if (!groups.get(pattern)?.push(terms)) groups.set(pattern, [terms]);
  }
  const pieces = [...groups].flatMap(([pattern, members]) =>
    members.length >= FEWEST_IN_A_LOOP
      ? [loopOver(pattern, members, context.tables)]
      : members.map((terms) => {
          const places = terms.map(context.constant);
          return pattern.replace(PLACEHOLDER, (_, slot) => places[slot]);
        }),
  );
  return { finish: pieces.join('\n') };
}

/** Runs once for each of a walk's endings. */
export function sharedEndingCode(program: Program, context: Context): EndingCode {
  const ending = [0];
  const constant = (value: number): string => entryOf('endings', ending.push(value) - 1, 'ending + ');
  const body = new Emitter({ ...context, constant }).statements(program.finish.flat());
  while (ending.length % 4 > 0) ending.push(0);
  const each = (line: (i: number) => string): string => range(program.variables).map(line).join('\n');
  const finish = `${each((i) => `let walked${i} = v${i};`)}
var ending = 0u;
loop {
${each((i) => `v${i} = walked${i};`)}
run.firstColumn = u32(endingsAt(ending).x);
${body}
ending += ${ending.length / 4}u;
continuing { break if ending >= run.endings * ${ending.length / 4}u; }
}`;
  return { finish, ending };
}
