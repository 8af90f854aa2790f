import { useSignal } from '@preact/signals';
import { useId } from 'preact/hooks';
import { type JsonObject, toText } from '../job/json.js';
import { readJob } from '../job/link.js';
import { type Fault, faultOf } from '../workers/outcome.js';
import { Problem } from './parts.js';

interface Props {
  label: string;
  /** Read once; from then on the text is the user's. */
  value: JsonObject;
  onEdit(value: JsonObject): void;
  /** Told whether the text can be read. */
  onValidity?(isValid: boolean): void;
  fault?: Fault;
}

export function JsonEditor({ label, value, onEdit, onValidity, fault }: Props) {
  const text = useSignal(toText(value));
  const syntaxError = useSignal('');
  const id = useId();
  function edit(typed: string): void {
    text.value = typed;
    try {
      onEdit(readJob(typed));
      syntaxError.value = '';
    } catch (error) {
      syntaxError.value = faultOf(error).message;
    }
    onValidity?.(!syntaxError.value);
  }
  const problem = syntaxError.value || fault?.message;
  return (
    <>
      <textarea
        class="code"
        rows={26}
        wrap="off"
        spellcheck={false}
        autocapitalize="off"
        aria-label={label}
        aria-invalid={Boolean(problem)}
        aria-describedby={problem ? id : undefined}
        value={text.value}
        onInput={(event) => edit(event.currentTarget.value)}
      />
      <Problem id={id} text={problem} />
    </>
  );
}
