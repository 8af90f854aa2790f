// Fits a model's parameters to quotes, by weighted least squares.
import { checkJob, withModelRead } from '../engine/check-job.js';
import { createEngineOn, type Engine, type Host } from '../engine/engine.js';
import { type CheckedCalibration, calibrationSchema, type Quote } from '../job/calibration-schema.js';
import { invalid } from '../job/errors.js';
import type { Job } from '../job/job-schema.js';
import { enforceLimit, LIMITS } from '../job/limits.js';
import type { ModelSpec } from '../job/model-schema.js';
import { validate } from '../job/validate.js';
import { rounded } from '../job/wording.js';
import { buildCurve } from '../market/build-curve.js';
import { createClock } from '../market/clock.js';
import { buildModel } from '../models/build-model.js';
import { Turns } from '../plan/interruption.js';
import { type Market, sharingFormulas } from './closed-forms.js';
import { diagnose } from './diagnosis.js';
import { minimise, type Problem, scaleOf } from './optimiser.js';
import type { CalibrateOptions } from './options.js';
import { chooseParameters, type Parameter } from './parameters.js';
import type { CalibrationResult, FittedParameter } from './result.js';
import { type Target, targetOf } from './targets.js';
import { createValuer } from './valuer.js';

/** Finite differences must clear the noise in a price: f64 rounding, f32 rounding, or paths that change their fate. */
const PRECISION = {
  closedForm: { bump: 1e-5, tolerance: 1e-8, resolution: 1e-7, maxIterations: 300 },
  smooth: { bump: 2e-3, tolerance: 1e-4, resolution: 2e-4, maxIterations: 60 },
  rough: { bump: 3e-2, tolerance: 1e-3, resolution: 5e-3, maxIterations: 60 },
};

type Calibration = Omit<CheckedCalibration, 'quotes'> & { quotes: Quote[] };

export async function runCalibration(
  host: Host,
  input: unknown,
  options: CalibrateOptions,
): Promise<CalibrationResult> {
  const job = validate(calibrationSchema, await withModelRead(input, host.readFile, options.directory));
  let opened: Promise<Engine> | undefined;
  const engine = async (): Promise<Engine> => {
    if (options.engine) return options.engine;
    opened ??= createEngineOn(host, { backend: options.backend });
    return opened;
  };
  try {
    if (Array.isArray(job.quotes)) return await fit(host, { ...job, quotes: job.quotes }, options, engine);
    if (!host.readFile) throw invalid('quotes.file', "can be read only in Node; give the file's bytes to readQuotes");
    const { file, ...reading } = job.quotes;
    const { readQuoteTable, withRow } = await import('./quote-file.js');
    const { quotes, rows } = await readQuoteTable(await host.readFile(file, 'quotes.file', options.directory), reading);
    return await fit(host, { ...job, quotes }, options, engine).catch((error) => Promise.reject(withRow(error, rows)));
  } finally {
    await opened?.then(
      (own) => own.dispose(),
      () => undefined,
    );
  }
}

/** What each error is divided by. */
function unitsOf(targets: Target[], errors: CalibrationResult['errors']): number[] {
  return targets.map(({ market, path }) => {
    if (errors === 'absolute') return 1;
    if (market !== 0) return Math.abs(market);
    throw invalid(path, 'its price is 0, so it has no relative error; set errors to "absolute", or leave it out');
  });
}

function nudged(parameter: Parameter): number {
  const { start, lower, upper } = parameter;
  const change = Math.min(1e-4 * scaleOf(parameter, start), (upper - lower) / 2);
  return start + change <= upper ? start + change : start - change;
}

function warningsOf({ key, value, bound, determined }: FittedParameter): string[] {
  if (bound) return [`${key}: sits on its ${bound} bound, ${rounded(value)}`];
  return determined ? [] : [`${key}: the quotes do not determine it; hold it fixed, or add quotes that depend on it`];
}

async function fit(
  host: Host,
  job: Calibration,
  { signal = new AbortController().signal, directory, onProgress }: CalibrateOptions,
  engine: () => Promise<Engine>,
): Promise<CalibrationResult> {
  const started = performance.now();
  const { valuationDate, businessDay, holidays, simulation, quotes, errors = 'relative' } = job;
  enforceLimit(quotes.length, LIMITS.products, 'quotes', 'quotes');
  const { parameters, modelAt } = chooseParameters(job);
  const counted = quotes.filter(({ weight }) => weight !== 0).length;
  if (counted < parameters.length) {
    const keys = parameters.map(({ key }) => key).join(', ');
    const reason = `there are fewer quotes (${counted}) than parameters (${parameters.length}: ${keys})`;
    throw invalid('quotes', `${reason}; add quotes, or fit fewer keys`);
  }
  const start = modelAt(parameters.map((parameter) => parameter.start));
  const pricing: Job = { valuationDate, businessDay, holidays, simulation, curve: job.curve, model: start };
  const { job: base, warnings } = await checkJob(pricing, host.resolveCurveFile, directory);
  const clock = createClock(base);
  const curve = base.curve === undefined ? undefined : buildCurve(base.curve, clock, (each) => warnings.push(each));
  const { scheme, measure = 'riskNeutral' } = simulation ?? {};
  if (measure === 'realWorld') throw invalid('simulation.measure', 'realWorld is for simulate only');
  const marketOf = (spec: ModelSpec, warn: Market['warn'] = () => undefined): Market => ({
    clock,
    warn,
    model: sharingFormulas(buildModel(spec, { curve, clock, scheme, measure, warn })),
  });

  const movesForwards = parameters.some(({ key }) => /spot|dividend|forwards/.test(key));
  const quoting = { ...marketOf(start), curve, movesForwards };
  const targets = quotes.map((quote, i) => targetOf(quote, `quotes.${i}`, quoting));
  const units = unitsOf(targets, errors);
  const probe = job.method === 'monteCarlo' ? job.method : nearby(parameters, modelAt, marketOf);
  const valuer = createValuer(targets, probe, { base, marketOf, engine, signal });
  const precision = PRECISION[valuer.isRough ? 'rough' : valuer.simulation ? 'smooth' : 'closedForm'];
  const { maxIterations = precision.maxIterations } = job;
  const turns = new Turns(signal);
  let evaluations = 0;
  const problem: Problem = {
    ...precision,
    maxIterations,
    variables: parameters,
    async errorsAt(values) {
      await turns.giveWay();
      evaluations++;
      const { valuations } = await valuer.value(modelAt(values));
      return targets.map(({ market, weight }, i) => (Math.sqrt(weight) * (valuations[i].value - market)) / units[i]);
    },
    onIteration: ({ values, sumOfSquares }, iteration) =>
      onProgress?.({ iteration, maxIterations, evaluations, sumOfSquares, model: modelAt(values) }),
  };
  const optimum = await minimise(problem);
  const diagnoses = await diagnose(problem, optimum, counted, precision.resolution);
  const fitted = parameters.map(({ key, start }, j) => ({ key, start, value: optimum.values[j], ...diagnoses[j] }));

  const model = modelAt(optimum.values);
  const final = await valuer.value(model);
  const { stepsPerYear = 0 } = marketOf(model, (each) => warnings.push(each)).model;
  const used = valuer.simulation?.stepsPerYear;
  if (used && !simulation?.stepsPerYear && stepsPerYear > used) {
    warnings.push(
      `simulation.stepsPerYear: the fit ran on ${used}, but the fitted model asks for ${stepsPerYear}; fit again from it`,
    );
  }
  const runner = valuer.simulation && { simulation: valuer.simulation, engine: await engine() };
  // A model that makes its own curve is still fitted to the job's, through the quotes.
  const relevant = [...warnings, ...final.warnings].filter((each) => !each.startsWith('curve: ignored'));
  return {
    model,
    sumOfSquares: optimum.sumOfSquares,
    converged: optimum.converged,
    reason: optimum.reason,
    errors,
    parameters: fitted,
    quotes: targets.map((target, i) => {
      const { name, market, weight } = target;
      const { value, ...sampling } = final.valuations[i];
      const volatility = 'product' in target ? target.volatilityAt?.(value) : undefined;
      const error = (value - market) / units[i];
      return { name, market, model: value, error, weight, ...sampling, ...(volatility && { volatility }) };
    }),
    iterations: optimum.iterations,
    evaluations,
    monteCarlo: runner
      ? { simulation: runner.simulation, backend: runner.engine.backend, adapter: runner.engine.adapter }
      : null,
    warnings: [...new Set([...relevant, ...fitted.flatMap(warningsOf)])],
    timing: { totalMs: performance.now() - started },
  };
}

/** A model with every parameter slightly moved; the starting one, if that lies on the edge of what is allowed. */
function nearby(
  parameters: Parameter[],
  modelAt: (values: number[]) => ModelSpec,
  marketOf: (model: ModelSpec) => Market,
): ModelSpec {
  const model = modelAt(parameters.map(nudged));
  try {
    marketOf(model);
    return model;
  } catch {
    return modelAt(parameters.map(({ start }) => start));
  }
}
