// A second device on the engine's own adapter: for a peer, or to count what an engine asks of it.
import { createEngine } from '../../dist/node.js';

/** Dawn frees an instance that is no longer referenced, even under a live device. */
const instances = new Map();

export async function findAdapter({ name, software }) {
  const { create } = await import('webgpu');
  // Asking for Vulkan where there is no GPU prints warnings.
  const choices = software ? ['backend=opengles', ''] : ['', 'backend=opengles'];
  for (const flag of choices) {
    if (!instances.has(flag)) instances.set(flag, create(flag ? [flag] : []));
    const options = { powerPreference: 'high-performance', featureLevel: 'compatibility' };
    const adapter = await instances.get(flag).requestAdapter(options);
    if (!adapter) continue;
    const { device, description, vendor, architecture } = adapter.info;
    if ([device, description, `${vendor} ${architecture}`.trim()].some((text) => text.startsWith(name))) return adapter;
  }
  throw new Error(`could not open ${name} a second time`);
}

/** Counts calls on their way to the real device. */
function watch(device) {
  const usage = { shaders: 0, pipelines: 0, liveBuffers: 0, liveBytes: 0, peakBytes: 0 };
  const after = (target, method, note) => {
    const original = target[method].bind(target);
    const value = (...parameters) => {
      const result = original(...parameters);
      note(result);
      return result;
    };
    Object.defineProperty(target, method, { value });
  };
  after(device, 'createShaderModule', () => usage.shaders++);
  after(device, 'createComputePipeline', () => usage.pipelines++);
  after(device, 'createComputePipelineAsync', () => usage.pipelines++);
  const track = (buffer, size) => {
    let isLive = true;
    usage.liveBuffers++;
    usage.liveBytes += size;
    usage.peakBytes = Math.max(usage.peakBytes, usage.liveBytes);
    after(buffer, 'destroy', () => {
      if (!isLive) return;
      isLive = false;
      usage.liveBuffers--;
      usage.liveBytes -= size;
    });
  };
  after(device, 'createBuffer', (buffer) => track(buffer, buffer.size));
  after(device, 'createTexture', (image) =>
    track(image, image.width * image.height * (image.format === 'r32float' ? 4 : 16)),
  );
  return usage;
}

/** Runs `work(engine, usage)` on a fresh engine, whose shaders, pipelines and buffers `usage` counts. Textures count as buffers. */
export async function withWatchedEngine(adapterInfo, work) {
  const adapter = await findAdapter(adapterInfo);
  const device = await adapter.requestDevice({
    requiredLimits: { maxUniformBufferBindingSize: Math.min(adapter.limits.maxUniformBufferBindingSize, 2 ** 16) },
  });
  const usage = watch(device);
  const engine = await createEngine({ device });
  try {
    return await work(engine, usage);
  } finally {
    engine.dispose();
    device.destroy();
  }
}
