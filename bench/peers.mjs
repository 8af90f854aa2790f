// The same work on the engine and on each peer that can do it.
import { openMp, quantLib } from './peers/compiled.mjs';
import { gpuJs } from './peers/gpu-js.mjs';
import { seededJavaScript } from './peers/javascript.mjs';
import { race } from './support/race.mjs';
import { atLeast, heading, note, reportMissing } from './support/report.mjs';

const WORKS = {
  asian: 'arithmetic Asian call, 252 steps',
  barrier: 'down-and-out call, 252 steps',
  lookback: 'floating-strike lookback call, 252 steps',
  heston: 'Heston call by QE, 252 steps',
  hullWhite: 'Hull-White cap, 39 caplets',
  hjm: 'HJM rate option, three factors on 40 forwards',
  book: 'book of 100 Asian strikes on shared paths',
};

export async function run({ engine }) {
  heading('peers');
  const peers = [
    { ...(await gpuJs('webgpu', engine)), targets: { asian: atLeast(1.1) } },
    await gpuJs('cpu', engine),
    seededJavaScript,
    { ...(await openMp('Philox')), targets: { asian: atLeast(1.5) } },
    await openMp('xoshiro'),
    { ...(await quantLib()), targets: { asian: atLeast(250) } },
  ];
  for (const peer of peers) if (peer.missing) reportMissing(peer);
  note('Every price is checked against ours.');
  for (const [work, title] of Object.entries(WORKS)) {
    heading(`peers: ${title}`);
    await race(engine, work, peers);
    for (const { name, pricers } of peers) if (pricers && !pricers[work]) note(`${name}: has no engine for this`);
  }
  for (const peer of peers) await peer.dispose?.();
}
