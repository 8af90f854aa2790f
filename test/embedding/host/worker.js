import { createEngine } from 'montegpu';

addEventListener('message', async ({ data: job }) => {
  const engine = await createEngine({ backend: 'gpu' });
  postMessage(await engine.price(job));
  engine.dispose();
});
