// What a path keeps in the buffer `carried`: its registers between slices, and a state too large for registers.
import { range } from '../models/model.js';

export interface Carry {
  /** The figures of a path in the buffer. */
  figures: number;
  clear: string;
  resume: string;
  suspend: string;
  /** Rewrites a kernel's source to work on the stored state, if there is one. */
  relocate(source: string): string;
}

const kept = (figure: number | string): string => `carried[keptAt(u32(${figure}))]`;

/** `registers` are those to save between slices; none if there is one slice. */
export function carryCode(storedStates: number, registers: string[] | undefined): Carry {
  const saved = registers ?? [];
  const places = range(saved.length + 2).map((i) => kept(storedStates + i));
  const [finished, fault] = places.slice(-2);
  const lines = (...all: string[]): string => (registers ? all.join('\n') : '');
  return {
    figures: storedStates + (registers ? places.length : 0),
    clear: storedStates ? `for (var i = 0; i < ${storedStates}; i++) { state[i] = ZERO; }` : '',
    resume: lines(
      ...saved.map((name, i) => `${name} = ${places[i]};`),
      `finished = u32(ofAll(${finished})); fault = Word(${fault});`,
    ),
    suspend: lines(
      ...saved.map((name, i) => `${places[i]} = ${name};`),
      `${finished} = Real(f32(finished)); ${fault} = Real(fault);`,
    ),
    relocate: (source) => (storedStates ? source.replace(/\bstate\[(\w+)\]/g, (_, index) => kept(index)) : source),
  };
}
