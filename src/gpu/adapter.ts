import { messageOf } from '../job/errors.js';
import type { AdapterInfo } from '../plan/plan.js';

// Lets the package's types load where WebGPU has none. Naming @webgpu/types would clash with TypeScript's own.
declare global {
  interface GPU {}
  interface GPUAdapter {}
  interface GPUAdapterInfo {}
  interface GPUDevice {}
}

/** Where adapters come from: a browser's navigator.gpu, or Dawn in Node. */
export interface AdapterSource {
  /** Fresh adapters, likeliest first. Each can make one device. */
  adapters(): AsyncIterable<GPUAdapter>;
  /** How to get an adapter, where there is none. */
  advice(): string;
}

const SOFTWARE = /llvmpipe|lavapipe|softpipe|swiftshader|basic.render|\bwarp\b/i;

export function describeAdapter(info: Partial<GPUAdapterInfo> = {}): AdapterInfo {
  const { vendor, architecture, device, description, isFallbackAdapter } = info;
  const all = [vendor, architecture, device, description].filter(Boolean).join(' ');
  // Browsers hide the device's name, or give its number; then vendor and architecture are all there is.
  const name = device && !/^0x/.test(device) ? device : description || [vendor, architecture].filter(Boolean).join(' ');
  return {
    name: name.replace(/-$/, '') || 'unnamed adapter',
    software: isFallbackAdapter === true || SOFTWARE.test(all),
  };
}

/** Compatibility mode also admits older GPUs; an implementation without it ignores the request. */
export function requestAdapter(gpu: GPU): Promise<GPUAdapter | null> {
  return gpu.requestAdapter({ powerPreference: 'high-performance', featureLevel: 'compatibility' });
}

export const browserAdapters: AdapterSource = {
  async *adapters() {
    const gpu = globalThis.navigator?.gpu;
    const adapter = gpu && ((await requestAdapter(gpu)) ?? (await gpu.requestAdapter({ forceFallbackAdapter: true })));
    if (adapter) yield adapter;
  },
  advice() {
    if (globalThis.isSecureContext === false) return 'WebGPU needs a page served over https or from localhost';
    if (!globalThis.navigator?.gpu)
      return 'this browser has no WebGPU; recent versions of Chrome, Edge, Firefox and Safari do';
    return 'the browser offers no WebGPU adapter; turn on hardware acceleration, or update the graphics driver';
  },
};

function requestDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  return adapter.requestDevice({
    requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
    requiredLimits: { maxUniformBufferBindingSize: Math.min(adapter.limits.maxUniformBufferBindingSize, 2 ** 16) },
  });
}

/** A device on a hardware adapter, else on a software one; else the reason that there is none. */
export async function openDevice(source: AdapterSource): Promise<GPUDevice | string> {
  const software: GPUAdapter[] = [];
  let refusal: string | undefined;
  const tryToOpen = (adapter: GPUAdapter): Promise<GPUDevice | undefined> =>
    requestDevice(adapter).catch((error) => {
      refusal = `${describeAdapter(adapter.info).name} gave no device (${messageOf(error)})`;
      return undefined;
    });
  for await (const adapter of source.adapters()) {
    const device = describeAdapter(adapter.info).software ? void software.push(adapter) : await tryToOpen(adapter);
    if (device) return device;
  }
  for (const adapter of software) {
    const device = await tryToOpen(adapter);
    if (device) return device;
  }
  return refusal ?? source.advice();
}

export async function listAdapters(source: AdapterSource): Promise<AdapterInfo[]> {
  const found = new Map<string, AdapterInfo>();
  for await (const { info } of source.adapters()) found.set(describeAdapter(info).name, describeAdapter(info));
  return [...found.values()].sort((a, b) => Number(a.software) - Number(b.software));
}
