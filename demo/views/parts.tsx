// Small pieces that several views share.
import { useSignal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useId } from 'preact/hooks';

interface CardProps {
  title: string;
  aside?: ComponentChildren;
  class?: string;
  children?: ComponentChildren;
}

export function Card({ title, aside, class: kind = '', children }: CardProps) {
  const id = useId();
  return (
    <section class={`card ${kind}`} aria-labelledby={id}>
      <div class="card-head">
        <h2 id={id}>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}

/** Named figures. Those without a value are left out. */
export function Facts({ rows }: { rows: [name: string, value: string | false | undefined][] }) {
  return (
    <dl class="facts">
      {rows.map(
        ([name, value]) =>
          value && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

/** The first column names the rows. Columns that are empty throughout are left out. */
export function Table({ name, header, rows }: { name: string; header: string[]; rows: string[][] }) {
  if (rows.length === 0) return null;
  const used = (cells: string[]): string[] => cells.filter((_, i) => rows.some((row) => row[i]));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section class="table" aria-label={`${name} table`} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {used(header).map((cell) => (
              <th key={cell} scope="col">
                {cell}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(used).map(([first, ...cells], row) => (
            <tr key={row}>
              <th scope="row">{first}</th>
              {cells.map((cell, column) => (
                <td key={column}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

export function Notices({ texts }: { texts: readonly string[] }) {
  if (texts.length === 0) return null;
  return (
    <ul class="notices">
      {texts.map((text) => (
        <li key={text}>{text}</li>
      ))}
    </ul>
  );
}

export function Problem({ id, text }: { id?: string; text: string | false | undefined }) {
  return text ? (
    <p id={id} class="problem" role="alert">
      {text}
    </p>
  ) : null;
}

const CONFIRMATION_MS = 2000;

/** Where the browser withholds the clipboard, it shows the text to be copied by hand. */
export function CopyButton({ label, text }: { label: string; text(): string }) {
  const isCopied = useSignal(false);
  const byHand = useSignal('');
  async function copy(): Promise<void> {
    const contents = text();
    try {
      await navigator.clipboard.writeText(contents);
      isCopied.value = true;
      setTimeout(() => {
        isCopied.value = false;
      }, CONFIRMATION_MS);
    } catch {
      byHand.value = contents;
    }
  }
  return (
    <>
      <button type="button" onClick={copy} aria-live="polite">
        {isCopied.value ? 'Copied' : label}
      </button>
      {byHand.value && <textarea class="code" readOnly aria-label="Text to copy" value={byHand.value} />}
    </>
  );
}

interface SwitchProps<Option> {
  label: string;
  options: readonly Option[];
  chosen: { value: Option };
}

export function Switch<Option extends string>({ label, options, chosen }: SwitchProps<Option>) {
  return (
    <fieldset class="switch" aria-label={label}>
      {options.map((option) => (
        <button
          key={option}
          type="button"
          aria-pressed={chosen.value === option}
          onClick={() => {
            chosen.value = option;
          }}
        >
          {option}
        </button>
      ))}
    </fieldset>
  );
}
