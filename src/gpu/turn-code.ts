// One turn of a kernel's loop: a group of steps, and the draws that they share.
import { range } from '../models/model.js';
import { groupOf, NORMALS_A_BLOCK, PURPOSE } from '../plan/stream.js';
import type { Tables } from './tables.js';

export interface Turn {
  /** WGSL for one step, with placeholders for its row. */
  step: string;
  steps: number;
  /** Normal draws a step. */
  normals: number;
  /** How many steps are written out one after another. With 1, those of a group take a loop of their own. */
  copies: number;
  /** Steps between Sobol knots, where there are any. */
  segment: number | undefined;
}

export function turnCode({ step, steps, normals, copies, segment }: Turn, tables: Tables): string {
  const { steps: groupSteps, blocks } = groupOf(normals);
  const isLooped = copies < Math.min(groupSteps, steps);
  const group = isLooped ? `(stepIndex / ${groupSteps}u)` : 'turn';
  const [hasNormals, hasUniform] = [segment !== 1, step.includes('spareUniform')];
  const draws = [
    ...range(hasNormals ? blocks : 0).map(
      (b) =>
        `let normals${b} = sixNormals(randomBlock(${group} * ${blocks}u + ${b}u, ${PURPOSE.normals}u), run.mirror);`,
    ),
    hasUniform ? `let uniforms = sixUniforms(randomBlock(${group}, ${PURPOSE.uniforms}u));` : '',
  ];

  const stepAt = (copy: number): string => {
    // Choosing among the draws keeps them in registers, where indexing would not.
    const own = (drawAt: (place: number) => string): string =>
      isLooped
        ? range(groupSteps)
            .map(drawAt)
            .reduce((earlier, draw, place) => `select(${earlier}, ${draw}, place == ${place}u)`)
        : drawAt(copy);
    const normal = (i: number): string =>
      own((place) => `normals${Math.floor(i / NORMALS_A_BLOCK)}[${place * normals + (i % NORMALS_A_BLOCK)}]`);
    const body = [
      ...range(hasNormals ? normals : 0).map((i) => `z[${i}] = ${normal(i)};`),
      segment ? 'steerToKnots();' : '',
      hasUniform ? `spareUniform = ${own((place) => `uniforms[${place}]`)};` : '',
      tables.placeRows(step, copy),
    ];
    const mayBePastTheEnd = steps % copies !== 0 && copy > 0;
    return `${mayBePastTheEnd ? 'if (stepIndex < run.endStep) ' : ''}{\n${body.join('\n')}\n}\nstepIndex++;`;
  };

  const row = [tables.rowLoads(copies), ...range(copies).map(stepAt), 'turn++;'].join('\n');
  const isLast = `(place == ${groupSteps - 1}u) | (stepIndex >= run.endStep)`;
  const looped = `loop {\nlet place = stepIndex % ${groupSteps}u;\n${row}\ncontinuing { break if ${isLast}; }\n}`;
  return [...draws, isLooped ? looped : row].join('\n');
}
