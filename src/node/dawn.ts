// WebGPU in Node, through the optional `webgpu` package (Dawn).
import { existsSync } from 'node:fs';
import { type AdapterSource, describeAdapter, requestAdapter } from '../gpu/adapter.js';
import { messageOf } from '../job/errors.js';

const NATIVE: string[] = [];
/** Mesa's llvmpipe, and GPUs without Vulkan. Dawn rejects the Vulkan form of llvmpipe that Debian 12 has. */
const OPENGL = ['backend=opengles'];

/** Dawn frees an instance that is no longer referenced, even under a live device. */
const instances = new Map<string[], GPU>();
let loadFailure: string | undefined;

async function instance(flags: string[]): Promise<GPU | undefined> {
  if (instances.has(flags)) return instances.get(flags);
  try {
    const { create } = await import('webgpu');
    // Without this, EGL looks for a display.
    if (flags === OPENGL) process.env.EGL_PLATFORM ??= 'surfaceless';
    if (!instances.has(flags)) instances.set(flags, create(flags));
  } catch (error) {
    loadFailure = messageOf(error).split('\n')[0];
  }
  return instances.get(flags);
}

const mayHaveNativeAdapter = (): boolean =>
  ['/dev/dri', '/dev/nvidiactl', '/dev/dxg', '/dev/kfd', '/dev/mali0'].some(existsSync) ||
  ['VK_ICD_FILENAMES', 'VK_DRIVER_FILES'].some((name) => process.env[name]);

export const dawnAdapters: AdapterSource = {
  async *adapters() {
    // Asking for Vulkan where there is no GPU only prints warnings, so there it is the last resort.
    const isBare = process.platform === 'linux' && !mayHaveNativeAdapter();
    const order = process.platform !== 'linux' ? [NATIVE] : isBare ? [OPENGL, NATIVE] : [NATIVE, OPENGL];
    for (const flags of order) {
      const gpu = await instance(flags);
      const adapter = gpu && (await requestAdapter(gpu).catch(() => null));
      if (!adapter) continue;
      yield adapter;
      if (isBare && describeAdapter(adapter.info).software) return;
    }
  },
  advice() {
    if (loadFailure && instances.size === 0)
      return `the optional webgpu package did not load (${loadFailure}); run: npm install webgpu`;
    if (process.platform !== 'linux') return 'no WebGPU adapter was found; update the graphics driver';
    return "no WebGPU adapter was found; install your GPU's Vulkan driver, or for a software adapter run: apt-get install libegl1 libgles2 libegl-mesa0 libgl1-mesa-dri";
  },
};
