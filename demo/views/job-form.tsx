// The form is made from the job itself and the JSON Schema, so that it shows any job and needs no upkeep.
import type { ComponentChildren } from 'preact';
import { useId } from 'preact/hooks';
import { inWords } from '../format.js';
import { labelOf } from '../job/fields.js';
import { isObject, type Json, type JsonObject, type Path, valueAt } from '../job/json.js';
import { formOf, formsOf, schemaAt, startingValue } from '../job/schema.js';
import { chooseModel, chooseProduct, setField } from '../job/state.js';
import { TYPE_NAMES } from '../presets/index.js';
import { fault } from '../run/pricing.js';
import { Field, RemoveButton } from './field.js';
import { Problem } from './parts.js';

interface Place {
  job: JsonObject;
  path: Path;
  isOptional?: boolean;
}

const MOST_MEMBERS = 24;
const GREEKS = ['delta', 'gamma', 'vega', 'rho', 'theta', 'curve'];
const SECTIONS = ['product', 'products', 'model', 'curve', 'valuationDate', 'businessDay', 'holidays'];

const isListOfObjects = (value: Json | undefined): value is JsonObject[] =>
  Array.isArray(value) && value.length > 0 && value.every(isObject);

/** The error, if this is the deepest place on its path that the form shows. */
function problemAt({ job, path }: Place, isLeaf: boolean): string | undefined {
  const { path: faulty = '', message = '' } = fault.value ?? {};
  const keys = faulty.split('.');
  if (!path.every((key, depth) => key === keys[depth])) return undefined;
  if (keys.length === path.length) return message.slice(faulty.length + 2);
  return isLeaf || valueAt(job, keys.slice(0, path.length + 1)) === undefined ? message : undefined;
}

function TypeField({ job, path }: Place) {
  const id = useId();
  const types = formsOf(schemaAt(job, path)).flatMap(({ properties }) => properties?.type?.const?.toString() ?? []);
  const choose = (type: string): void => (path[0] === 'model' ? chooseModel(type) : chooseProduct(type, path));
  return (
    <div class="field wide">
      <label for={id}>Type</label>
      <select
        id={id}
        value={String(valueAt(job, [...path, 'type']))}
        onChange={(event) => choose(event.currentTarget.value)}
      >
        {types.map((type) => (
          <option key={type} value={type}>
            {TYPE_NAMES.get(type) ?? inWords(type)}
          </option>
        ))}
      </select>
      <Problem text={problemAt({ job, path: [...path, 'type'] }, true)} />
    </div>
  );
}

function Section({
  title,
  aside,
  children,
}: {
  title: string;
  aside?: ComponentChildren;
  children: ComponentChildren;
}) {
  return (
    <fieldset class="group">
      <legend>{title}</legend>
      <div class="group-tools">{aside}</div>
      {children}
    </fieldset>
  );
}

function Group({ job, path, isOptional, title }: Place & { title: string }) {
  const value = valueAt(job, path) as JsonObject | undefined;
  const schema = schemaAt(job, path);
  const { properties = {}, required = [] } = formOf(schema, value ?? {});
  const keys = Object.keys(value ?? {}).filter((key) => key !== 'type' && value?.[key] !== undefined);
  const absent = Object.keys(properties).filter((key) => key !== 'type' && !keys.includes(key));
  const add = (select: HTMLSelectElement): void => {
    setField([...path, select.value], startingValue(properties[select.value]));
    select.value = '';
  };
  const tools = (
    <>
      {absent.length > 0 && (
        <select
          class="add"
          aria-label={`Add a field to ${title}`}
          value=""
          onChange={(event) => add(event.currentTarget)}
        >
          <option value="">Add…</option>
          {absent.map((key) => (
            <option key={key} value={key}>
              {labelOf(key)}
            </option>
          ))}
        </select>
      )}
      {isOptional && <RemoveButton label={title} path={path} />}
    </>
  );
  return (
    <Section title={title} aside={tools}>
      {schema.oneOf && <TypeField job={job} path={path} />}
      {keys.slice(0, MOST_MEMBERS).map((key) => (
        <Member key={key} job={job} path={[...path, key]} isOptional={!required.includes(key)} />
      ))}
      <Problem text={problemAt({ job, path }, false)} />
    </Section>
  );
}

function Member(place: Place) {
  const { job, path } = place;
  const [value, title] = [valueAt(job, path), inWords(path[path.length - 1])];
  if (isObject(value)) return <Group {...place} title={title} />;
  if (!isListOfObjects(value)) return <Field {...place} problem={problemAt(place, true)} />;
  return (
    <>
      {value.slice(0, MOST_MEMBERS).map((_, i) => (
        <Group key={i} job={job} path={[...path, String(i)]} title={`${title.replace(/s$/, '')} ${i + 1}`} />
      ))}
      {value.length > MOST_MEMBERS && <p class="hint">The other {value.length - MOST_MEMBERS} are in the JSON view.</p>}
      <Problem text={problemAt(place, false)} />
    </>
  );
}

function Greeks({ job }: { job: JsonObject }) {
  const chosen = Array.isArray(job.greeks) ? job.greeks.map(String) : [];
  const offered = [...new Set([...GREEKS, ...chosen])].slice(0, MOST_MEMBERS);
  function toggle(greek: string): void {
    const next = offered.filter((each) => (each === greek) !== chosen.includes(each));
    setField(['greeks'], next.length > 0 ? next : undefined);
  }
  return (
    <Section title="Greeks">
      <div class="checks">
        {offered.map((greek) => (
          <label key={greek}>
            <input type="checkbox" checked={chosen.includes(greek)} onChange={() => toggle(greek)} /> {greek}
          </label>
        ))}
      </div>
      <Problem text={problemAt({ job, path: ['greeks'] }, true)} />
    </Section>
  );
}

export function JobForm({ job }: { job: JsonObject }) {
  const present = SECTIONS.filter((key) => job[key] !== undefined);
  const isSection = (key: string): boolean => isObject(job[key]) || isListOfObjects(job[key]);
  const members = (keys: string[]) => keys.map((key) => <Member key={key} job={job} path={[key]} />);
  const loose = present.filter((key) => !isSection(key));
  return (
    <div class="form">
      {members(present.filter(isSection))}
      {loose.length > 0 && <Section title="Market">{members(loose)}</Section>}
      <Group job={job} path={['simulation']} title="Simulation" />
      <Greeks job={job} />
    </div>
  );
}
