// The job under edit, and the ways in which it changes.
import { batch, signal } from '@preact/signals';
import type { CurveSpec, Job } from 'montegpu';
import { makesOwnCurve, presets, shareProducts } from '../presets/index.js';
import { jobFor, type Preset } from '../presets/preset.js';
import { fittedRates } from '../presets/rates.js';
import { opened } from '../run/engines.js';
import { type Json, type JsonObject, type Path, valueAt, withValue } from './json.js';

export const job = signal<JsonObject>();
/** The preset that the job still is, exactly. */
export const presetName = signal('');
/** Counts whole new jobs, for which fields forget their drafts and sliders their ranges. */
export const generation = signal(0);
/** Something to tell the user about where the job came from. */
export const jobNotice = signal('');

export const asJob = (json: JsonObject): Job => json as Job;
export const asJson = (data: Job): JsonObject => data as JsonObject;
const current = (): JsonObject => job.value ?? {};
const modelType = (): Json | undefined => valueAt(job.value, ['model', 'type']);

export function editJob(next: JsonObject): void {
  batch(() => {
    job.value = next;
    presetName.value = '';
    jobNotice.value = '';
  });
}

export function setField(path: Path, value: Json | undefined): void {
  editJob(withValue(current(), path, value));
}

export function loadJob(next: JsonObject, name = ''): void {
  batch(() => {
    editJob(next);
    presetName.value = name;
    generation.value++;
  });
}

const sized = (preset: Preset): JsonObject => asJson(jobFor(preset, opened.value?.adapter ?? null));

export const loadPreset = (preset: Preset): void => loadJob(sized(preset), preset.name);

/** Keeps the product if it suits the new model, and the curve if that takes one. */
export function chooseModel(type: string): void {
  const preset = presets.find(({ job }) => job.model.type === type) as Preset;
  const { model, curve, simulation } = sized(preset);
  const { curve: oldCurve = curve, ...rest } = current();
  if (!shareProducts(type, modelType())) loadPreset(preset);
  else loadJob({ ...(curve !== undefined && { curve: oldCurve }), ...rest, model, simulation });
}

/** Keeps the model if the new product suits it. */
export function chooseProduct(type: string, path: Path): void {
  const examples = presets.filter(({ job }) => job.product?.type === type);
  const suited = examples.find(({ job }) => shareProducts(job.model.type, modelType()));
  if (suited) loadJob(withValue(current(), path, sized(suited).product));
  else loadPreset(examples[0]);
}

/** A model that makes its own curve would ignore this one, so it gives way to one that is fitted. */
export function priceOnCurve(curve: CurveSpec, valuationDate?: string): void {
  const base = makesOwnCurve(modelType()) ? sized(fittedRates[0]) : current();
  loadJob({ ...base, ...(valuationDate && { valuationDate }), curve: curve as Json });
}

/** Starts from the preset of this model, with these parts in place of its own. */
export function priceWith(parts: Job): void {
  const preset = presets.find(({ job }) => job.model.type === parts.model.type) as Preset;
  loadJob({ ...sized(preset), ...asJson(parts) });
}
