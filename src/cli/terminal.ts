import { once } from 'node:events';
import { printable } from '../job/wording.js';

const BAR_WIDTH = 24;
const REDRAW_MS = 80;

/** Writes to standard output, and waits while its reader is behind. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

export function notify(kind: 'note' | 'warning' | 'error', message: string): void {
  process.stderr.write(`${kind}: ${printable(message)}\n`);
}

/** JSON with typed arrays as lists, and no raw control codes. */
export function toJson(value: unknown): string {
  const text = JSON.stringify(value, (_, each) => (each instanceof Float64Array ? Array.from(each) : each), 2);
  return `${text.replace(/[^\n]+/g, printable)}\n`;
}

/**
 * Runs work that Ctrl-C cancels, with a progress bar if standard error is a terminal. A second Ctrl-C ends the process.
 */
export async function interruptible<Result>(
  work: (signal: AbortSignal, show: (fraction: number, label: string) => void) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  const { stderr } = process;
  let drawn: number | undefined;
  const show = (fraction: number, label: string): void => {
    if (!stderr.isTTY || performance.now() - (drawn ?? 0) < REDRAW_MS) return;
    drawn = performance.now();
    const bar = '█'.repeat(Math.floor(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, '░');
    const line = `${bar} ${Math.floor(100 * fraction)}%  ${label}`;
    stderr.write(`\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
  };
  process.once('SIGINT', cancel).once('SIGTERM', cancel);
  try {
    return await work(controller.signal, show);
  } finally {
    process.off('SIGINT', cancel).off('SIGTERM', cancel);
    if (drawn !== undefined) stderr.write('\r\x1b[K');
  }
}
