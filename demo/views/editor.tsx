import { signal } from '@preact/signals';
import { toText } from '../job/json.js';
import { readJob, toFragment } from '../job/link.js';
import { editJob, generation, job, jobNotice, loadJob, loadPreset, presetName } from '../job/state.js';
import { presetGroups, presets } from '../presets/index.js';
import { fault } from '../run/pricing.js';
import { faultOf } from '../workers/outcome.js';
import { JobForm } from './job-form.js';
import { JsonEditor } from './json-editor.js';
import { Card, CopyButton, Notices, Switch } from './parts.js';

const VIEWS = ['Form', 'JSON'] as const;
const view = signal<(typeof VIEWS)[number]>('Form');

export async function openJobFile(file: File): Promise<void> {
  try {
    loadJob(readJob(new Uint8Array(await file.arrayBuffer()), file.name));
  } catch (error) {
    jobNotice.value = faultOf(error).message;
  }
}

function download(): void {
  const href = URL.createObjectURL(new Blob([`${toText(job.value)}\n`], { type: 'application/json' }));
  Object.assign(document.createElement('a'), { href, download: 'job.json' }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const link = (): string => new URL(toFragment(job.value ?? {}), location.href).href;

function PresetChooser() {
  const choose = (name: string): void => loadPreset(presets.find((preset) => preset.name === name) ?? presets[0]);
  return (
    <select
      class="presets"
      aria-label="Preset"
      value={presetName.value}
      onChange={(event) => choose(event.currentTarget.value)}
    >
      <option value="" disabled>
        Your own job
      </option>
      {presetGroups.map(([label, group]) => (
        <optgroup key={label} label={label}>
          {group.map(({ name }) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </optgroup>
      ))}
    </select>
  );
}

export function Editor() {
  return (
    <Card title="Job" class="editor" aside={<Switch label="View" options={VIEWS} chosen={view} />}>
      <PresetChooser />
      <Notices texts={jobNotice.value ? [jobNotice.value] : []} />
      {job.value &&
        (view.value === 'Form' ? (
          <JobForm key={generation.value} job={job.value} />
        ) : (
          <JsonEditor
            key={generation.value}
            label="Job as JSON"
            value={job.value}
            onEdit={editJob}
            fault={fault.value}
          />
        ))}
      <div class="actions">
        <CopyButton label="Copy link" text={link} />
        <button type="button" onClick={download}>
          Download job
        </button>
      </div>
      <p class="hint">
        The same job runs with <code>montegpu price job.json</code>.
      </p>
    </Card>
  );
}
