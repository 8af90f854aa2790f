import { distance } from 'fastest-levenshtein';

const LONGEST_QUOTE = 60;

/** Text with its control and direction characters escaped, so that it cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A user's value as it appears in a message. */
export function quoted(value: unknown): string {
  if (typeof value === 'string') {
    return `"${printable(value.slice(0, LONGEST_QUOTE))}${value.length > LONGEST_QUOTE ? '…' : ''}"`;
  }
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** A computed number, without the noise of its last digits. */
export function rounded(value: number): string {
  return String(Number(value.toPrecision(6)));
}

/** The end of a message about an unknown word: the nearest choice, or all of them. */
export function suggestion(word: string, choices: readonly string[]): string {
  const typed = word.slice(0, LONGEST_QUOTE).toLowerCase();
  const gap = (choice: string): number => {
    const known = choice.toLowerCase();
    const isAbbreviation =
      Math.min(typed.length, known.length) >= 3 && (known.includes(typed) || typed.includes(known));
    return Math.min(distance(typed, known), isAbbreviation ? 1.5 : Infinity);
  };
  const [nearest] = choices.toSorted((a, b) => gap(a) - gap(b));
  if (nearest !== undefined && gap(nearest) <= Math.min(typed.length / 2, 2 + typed.length / 10)) {
    return `did you mean "${nearest}"?`;
  }
  return `expected one of ${choices.join(', ')}`;
}
