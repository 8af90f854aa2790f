import { MontegpuError } from '../job/errors.js';

/** The same failure, told in terms of the input that the user gave. */
export function reworded(
  error: MontegpuError,
  path: string | undefined,
  reword = (reason: string): string => reason,
): MontegpuError {
  const reason = error.path ? error.message.slice(error.path.length + 2) : error.message;
  return new MontegpuError(error.code, reword(reason), { path, cause: error });
}
