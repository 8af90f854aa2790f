// The headline: path-steps a second, against the loop that a JavaScript programmer would write first.
import { seededJavaScript, unseededJavaScript } from './peers/javascript.mjs';
import { race } from './support/race.mjs';
import { atLeast, heading } from './support/report.mjs';

export async function run({ engine }) {
  heading('throughput: arithmetic Asian call, 252 steps');
  const peers = [unseededJavaScript, seededJavaScript].map((peer) => ({ ...peer, targets: { asian: atLeast(25) } }));
  await race(engine, 'asian', peers);
}
