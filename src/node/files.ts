import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, realpath, rename, rm, stat } from 'node:fs/promises';
import { messageOf } from '../job/errors.js';
import { printable } from '../job/wording.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
};

export function fileFailure(verb: 'read' | 'write', path: string, error: unknown): string {
  return printable(
    `cannot ${verb} ${path}: ${CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`,
  );
}

/** A file's bytes, or standard input's for "-". `checkSize` throws; it is asked while reading too, as a pipe has no size. */
export async function readBytes(path: string, checkSize: (bytes: number) => void): Promise<Uint8Array> {
  if (path !== '-') checkSize((await stat(path)).size);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 1 << 20 })) {
    chunks.push(chunk);
    size += chunk.length;
    checkSize(size);
  }
  return Buffer.concat(chunks);
}

/** Writes beside the file and then renames, so that it is either complete or as it was before. */
export async function writeWhole<Result>(
  path: string,
  produce: (write: (text: string) => Promise<void>) => Promise<Result>,
): Promise<Result> {
  const existing = await stat(path).catch(() => undefined);
  // A device or a pipe is written in place: renaming would replace it.
  const isInPlace = existing !== undefined && !existing.isFile();
  const target = existing?.isFile() ? await realpath(path) : path;
  const draft = isInPlace ? path : `${target}.${randomUUID().slice(0, 8)}.partial`;
  const file = await open(draft, isInPlace ? 'w' : 'wx', existing?.mode);
  try {
    const result = await produce((text) => file.writeFile(text));
    await file.close();
    if (!isInPlace) await rename(draft, target);
    return result;
  } catch (error) {
    await file.close();
    if (!isInPlace) await rm(draft, { force: true });
    throw error;
  }
}
