// One value of a job: its label, its control, its unit, a slider where it is a number, and its error.
import { useSignal } from '@preact/signals';
import { useId, useRef } from 'preact/hooks';
import { inWords } from '../format.js';
import { labelOf, type Quantity, quantityAt, type Range } from '../job/fields.js';
import { fromTyped, type Json, type JsonObject, onOneLine, type Path, valueAt } from '../job/json.js';
import { choicesOf, schemaAt } from '../job/schema.js';
import { setField } from '../job/state.js';
import { Problem } from './parts.js';

const LONGEST_SHORT_TEXT = 11;

const asTyped = (value: Json | undefined): string => (typeof value === 'string' ? value : onOneLine(value));
const nameOf = (choice: Json): string =>
  typeof choice === 'boolean' ? (choice ? 'Yes' : 'No') : [choice].flat().map(String).map(inWords).join(' + ');

interface SliderProps {
  label: string;
  value: number;
  quantity: Quantity;
  onSlide(value: number): void;
}

/** Keeps its range while the value stays within it, or the thumb would run from under the pointer. */
function Slider({ label, value, quantity, onSlide }: SliderProps) {
  const kept = useRef<Range | undefined>(undefined);
  const positionIn = (range: Range): number => (range.isLogarithmic ? Math.log2(Math.max(value, 1)) : value);
  if (!kept.current || positionIn(kept.current) < kept.current.min || positionIn(kept.current) > kept.current.max) {
    kept.current = quantity.around?.(value);
  }
  if (!kept.current) return null;
  const { min, max, step, isLogarithmic } = kept.current;
  return (
    <input
      type="range"
      aria-label={`${label} slider`}
      aria-valuetext={String(value)}
      {...{ min, max, step }}
      value={positionIn(kept.current)}
      onInput={({ currentTarget: { valueAsNumber } }) => onSlide(isLogarithmic ? 2 ** valueAsNumber : valueAsNumber)}
    />
  );
}

export function RemoveButton({ label, path }: { label: string; path: Path }) {
  return (
    <button
      type="button"
      class="remove"
      aria-label={`Remove ${label}`}
      title="Remove"
      onClick={() => setField(path, undefined)}
    >
      ×
    </button>
  );
}

interface FieldProps {
  job: JsonObject;
  path: Path;
  isOptional?: boolean;
  problem?: string;
}

export function Field({ job, path, isOptional, problem }: FieldProps) {
  const id = useId();
  // What is being typed, such as "0." or "25%", which the value alone would not give back.
  const draft = useSignal<string>();
  const [key, value, schema] = [path[path.length - 1], valueAt(job, path), schemaAt(job, path)];
  const label = path.at(-2) === 'variables' ? key : labelOf(key);
  const [choices, quantity] = [choicesOf(schema), quantityAt(job, path)];
  const control = { id, 'aria-invalid': Boolean(problem), 'aria-describedby': problem ? `${id}-problem` : undefined };
  const typed = {
    ...control,
    value: draft.value ?? asTyped(value),
    spellcheck: false,
    autocomplete: 'off',
    autocapitalize: 'off' as const,
    onInput({ currentTarget }: { currentTarget: { value: string } }) {
      draft.value = currentTarget.value;
      setField(path, schema.type === 'string' ? currentTarget.value : fromTyped(currentTarget.value));
    },
    onBlur() {
      draft.value = undefined;
    },
  };
  const isBlock = useRef(key === 'do' || asTyped(value).length > 40).current;
  const isWide = choices || (typeof value !== 'number' && asTyped(value).length > LONGEST_SHORT_TEXT);
  const rows = Math.min(
    8,
    typed.value.split('\n').reduce((sum, line) => sum + Math.ceil((line.length || 1) / 38), 0),
  );
  return (
    <div class={`field ${isBlock ? 'block' : isWide ? 'wide' : ''}`}>
      <div class="name">
        <label for={id} title={schema.description}>
          {label}
        </label>
        {typeof value === 'number' && <span class="unit">{quantity.readOut(value)}</span>}
      </div>
      {choices ? (
        <select
          {...control}
          value={onOneLine(value)}
          onChange={(event) => setField(path, JSON.parse(event.currentTarget.value))}
        >
          {choices.map((choice) => (
            <option key={nameOf(choice)} value={onOneLine(choice)}>
              {nameOf(choice)}
            </option>
          ))}
        </select>
      ) : isBlock ? (
        <textarea {...typed} class="code" rows={rows} />
      ) : (
        <input {...typed} type="text" />
      )}
      {typeof value === 'number' && !isBlock && (
        <Slider
          {...{ label, value, quantity }}
          onSlide={(next) => {
            draft.value = undefined;
            setField(path, next);
          }}
        />
      )}
      {isOptional && <RemoveButton label={label} path={path} />}
      <Problem id={`${id}-problem`} text={problem} />
    </div>
  );
}
