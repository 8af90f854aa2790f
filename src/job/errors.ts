/** Stable causes of failure. The first five mean bad input. */
export type ErrorCode =
  | 'INVALID_INPUT'
  | 'INVALID_FORMULA'
  | 'INVALID_FILE'
  | 'LIMIT_EXCEEDED'
  | 'PATH_FAULT'
  | 'NO_ADAPTER'
  | 'GPU_FAILURE'
  | 'DEVICE_LOST'
  | 'MISSING_PACKAGE'
  | 'REDIS_FAILURE'
  | 'NO_WORKERS'
  | 'WORKER_FAILURE'
  | 'VERSION_MISMATCH'
  | 'ABORTED'
  | 'DISPOSED';

const BAD_INPUT: readonly ErrorCode[] = [
  'INVALID_INPUT',
  'INVALID_FORMULA',
  'INVALID_FILE',
  'LIMIT_EXCEEDED',
  'PATH_FAULT',
];

/** Every failure that the library reports. The message starts with `path` where there is one. */
export class MontegpuError extends Error {
  override readonly name = 'MontegpuError';
  readonly code: ErrorCode;
  /** The field at fault, such as `model.volatility` or `products.2.strike`. */
  readonly path: string | undefined;

  constructor(code: ErrorCode, reason: string, options: { path?: string; cause?: unknown } = {}) {
    super(options.path ? `${options.path}: ${reason}` : reason, 'cause' in options ? { cause: options.cause } : {});
    this.code = code;
    this.path = options.path;
  }

  /** Whether changing the input, rather than the machine, is the cure. */
  get isBadInput(): boolean {
    return BAD_INPUT.includes(this.code);
  }
}

export function invalid(path: string, reason: string): MontegpuError {
  return new MontegpuError('INVALID_INPUT', reason, { path });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
