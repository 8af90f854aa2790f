import { signal } from '@preact/signals';
import { openRemoteEngine, type RemoteEngine } from '../workers/remote-engine.js';

/** The best engine that this browser has, once it is open. */
export const opened = signal<RemoteEngine>();

export const bestEngine = openRemoteEngine({}).then((engine) => {
  opened.value = engine;
  return engine;
});

let cpu: Promise<RemoteEngine> | undefined;

export function cpuEngine(): Promise<RemoteEngine> {
  cpu ??= openRemoteEngine({ backend: 'cpu' });
  return cpu;
}

/** Work of which only the newest matters: beginning it again cancels the last. */
export class Latest {
  private controller = new AbortController();

  begin(): AbortSignal {
    this.cancel();
    this.controller = new AbortController();
    return this.controller.signal;
  }

  cancel(): void {
    this.controller.abort();
  }
}
