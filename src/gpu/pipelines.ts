import { MontegpuError, messageOf } from '../job/errors.js';

/** Storage textures, which stand in for buffers on llvmpipe. */
export const IMAGES = {
  floats: { format: 'rgba32float', access: 'read-only' },
  words: { format: 'rgba32uint', access: 'read-only' },
  scratch: { format: 'r32float', access: 'read-write' },
} as const;
export type ImageKind = keyof typeof IMAGES;

/** Every device allows this side, whose square holds any table. */
export const IMAGE_SIDE = 4096;

/** `parameters` is a uniform buffer with a dynamic offset. */
export type Binding = GPUBufferBindingType | 'parameters' | ImageKind;

export const isImage = (binding: Binding): binding is ImageKind => binding in IMAGES;

export interface Pipeline {
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
}

/** WebGPU's flags, by value: Node has no such globals. */
export const USAGE = {
  mapRead: 1,
  copySource: 4,
  copyTarget: 8,
  uniform: 64,
  storage: 128,
  queryResolve: 512,
} as const;
export const MAP_READ = 1;
/** A texture to copy to and to bind as storage. */
export const IMAGE_USAGE = 2 | 8;
const COMPUTE_STAGE = 4;

const MOST_KEPT = 64;

function layoutOf(type: Binding): Pick<GPUBindGroupLayoutEntry, 'buffer' | 'storageTexture'> {
  if (isImage(type)) return { storageTexture: IMAGES[type] };
  return { buffer: type === 'parameters' ? { type: 'uniform', hasDynamicOffset: true } : { type } };
}

/** Compiled kernels by their source; the least recently used are dropped. */
export class PipelineCache {
  private readonly kept = new Map<string, Promise<Pipeline>>();

  constructor(private readonly device: GPUDevice) {}

  get(source: string, bindings: Binding[]): { ready: Promise<Pipeline>; isNew: boolean } {
    const found = this.kept.get(source);
    const ready = found ?? this.compile(source, bindings);
    this.kept.delete(source);
    this.kept.set(source, ready);
    for (const oldest of this.kept.keys()) if (this.kept.size > MOST_KEPT) this.kept.delete(oldest);
    if (!found) ready.catch(() => this.kept.delete(source));
    return { ready, isNew: !found };
  }

  private async compile(code: string, bindings: Binding[]): Promise<Pipeline> {
    const { device } = this;
    device.pushErrorScope('validation');
    const module = device.createShaderModule({ code });
    const layout = device.createBindGroupLayout({
      entries: bindings.map((type, binding) => ({
        binding,
        visibility: COMPUTE_STAGE,
        ...layoutOf(type),
      })),
    });
    const pipelineLayout = device.createPipelineLayout({ bindGroupLayouts: [layout] });
    try {
      const error = await device.popErrorScope();
      if (error) throw new Error(error.message);
      return {
        layout,
        pipeline: await device.createComputePipelineAsync({ layout: pipelineLayout, compute: { module } }),
      };
    } catch (cause) {
      throw new MontegpuError('GPU_FAILURE', `a kernel did not compile: ${messageOf(cause)}`, { cause });
    }
  }
}
