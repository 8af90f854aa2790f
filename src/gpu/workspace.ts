// The memory that the dispatches of a run share.
import { IMAGE_SIDE, isImage, USAGE } from './pipelines.js';
import type { Command, Resource, Submitter } from './submitter.js';
import type { BoundTable } from './table-binding.js';

/** A buffer that one kernel writes, and that later ones read through `readable` after `publish`. */
export interface Handover {
  buffer: GPUBuffer;
  readable: Resource;
  /** Makes its first `count` numbers readable. */
  publish(count: number): Command[];
}

const LINE_BYTES = 16 * IMAGE_SIDE;

export class Workspace {
  private readonly tables = new Map<BoundTable, Resource>();
  private readonly stores = new Map<'storage' | 'scratch', Resource>();

  /** `carriedFigures` is for all the paths of a batch. */
  constructor(
    readonly submitter: Submitter,
    private readonly carriedFigures: number,
  ) {}

  uploaded(table: BoundTable): Resource {
    const resource = this.tables.get(table) ?? this.upload(table);
    this.tables.set(table, resource);
    return resource;
  }

  /** Walks run one after another, so they share it. */
  carried(isInImage: boolean): Resource {
    const { submitter, carriedFigures, stores } = this;
    const kind = isInImage ? 'scratch' : 'storage';
    const resource =
      stores.get(kind) ??
      (isInImage
        ? submitter.image('scratch', carriedFigures).createView()
        : submitter.buffer(4 * carriedFigures, USAGE.storage));
    stores.set(kind, resource);
    return resource;
  }

  handover(capacity: number, isThroughImage: boolean): Handover {
    const { submitter } = this;
    const usage = USAGE.storage | USAGE.copySource | USAGE.copyTarget;
    if (!isThroughImage) {
      const buffer = submitter.buffer(4 * capacity, usage);
      return { buffer, readable: buffer, publish: () => [] };
    }
    const texture = submitter.image('floats', Math.max(1, capacity / 4));
    const buffer = submitter.buffer(16 * texture.width * texture.height, usage);
    const publish = (count: number): Command[] => {
      const size = [texture.width, Math.ceil((4 * count) / LINE_BYTES)];
      const copy = (encoder: GPUCommandEncoder): void =>
        encoder.copyBufferToTexture({ buffer, bytesPerRow: LINE_BYTES }, { texture }, size);
      return [{ copy, work: 0 }];
    };
    return { buffer, readable: texture.createView(), publish };
  }

  private upload({ values, binding, bytes }: BoundTable): Resource {
    const { submitter } = this;
    if (!isImage(binding))
      return submitter.buffer(bytes, binding === 'uniform' ? USAGE.uniform : USAGE.storage, values);
    const texture = submitter.image(binding, bytes / 16);
    const size = [texture.width, texture.height];
    const lines = new Uint8Array(16 * size[0] * size[1]);
    lines.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
    submitter.device.queue.writeTexture({ texture }, lines, { bytesPerRow: 16 * size[0] }, size);
    return texture.createView();
  }
}
