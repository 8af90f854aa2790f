import { effect, untracked } from '@preact/signals';
import { fromFragment } from '../job/link.js';
import { asJob, job, jobNotice, loadJob, loadPreset } from '../job/state.js';
import { presets } from '../presets/index.js';
import { faultOf } from '../workers/outcome.js';
import { bestEngine } from './engines.js';
import { fault, price, status } from './pricing.js';

function followLink(): void {
  try {
    const shared = fromFragment(location.hash);
    if (shared) loadJob(shared);
    else if (!job.value) loadPreset(presets[0]);
  } catch (error) {
    loadPreset(presets[0]);
    jobNotice.value = `${faultOf(error).message} Here is an example in its place.`;
  }
}

/** Opens the link's job or the first preset, and from then on prices every change. */
export async function start(): Promise<void> {
  try {
    await bestEngine;
  } catch (error) {
    fault.value = faultOf(error);
    status.value = 'failed';
    return;
  }
  followLink();
  addEventListener('hashchange', followLink);
  effect(() => {
    const edited = job.value;
    if (edited) untracked(() => void price(asJob(edited)));
  });
}
