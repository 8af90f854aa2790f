// From a history of yield curves to models of how they move.
import type { Host } from '../../engine/engine.js';
import { invalid, MontegpuError } from '../../job/errors.js';
import { estimationSchema } from '../../job/estimation-schema.js';
import { LIMITS } from '../../job/limits.js';
import { validate } from '../../job/validate.js';
import { quoted, rounded } from '../../job/wording.js';
import { type CurveFileOptions, type CurveHistory, readCurveFile } from '../../market/files/index.js';
import { Turns } from '../../plan/interruption.js';
import type { EstimateOptions, HistorySource } from '../options.js';
import { reworded } from '../reworded.js';
import { findPrincipalComponents, fitVolatilityCurve, regressShortRate, regressSpotRates } from './estimators.js';
import { panelOf } from './panel.js';
import type { EstimationResult } from './result.js';

const DEFAULT_FACTORS = 3;
/** The 5% point of the Dickey-Fuller statistic with a constant: without mean reversion, the slope's t is not normal. */
const DICKEY_FULLER = -2.86;

async function historyFrom(
  source: HistorySource,
  reading: CurveFileOptions,
  { readFile }: Host,
  directory?: string,
): Promise<CurveHistory> {
  if (typeof source === 'string') {
    if (!readFile) throw invalid('history', "a path can be read only in Node; give the file's bytes");
    return readCurveFile(await readFile(source, 'history', directory), reading);
  }
  if (ArrayBuffer.isView(source) || source instanceof ArrayBuffer) return readCurveFile(source, reading);
  if (typeof source?.on !== 'function')
    throw invalid('history', `must be a path, a file's bytes or what readCurveFile gives, not ${quoted(source)}`);
  const [key] = Object.keys(reading);
  if (key) throw invalid(key, 'is for reading a file, and this history has been read already');
  return source;
}

function doubtsAbout({ sample, shortRate, volatilityCurve, spotRates }: EstimationResult): string[] {
  const { value, standardError } = shortRate.slope;
  return [
    sample.shortTenor > 1 && `the ${rounded(sample.shortTenor)}-year rate stands for the short rate`,
    value > DICKEY_FULLER * standardError &&
      'the short rate shows no significant mean reversion (Dickey-Fuller, 5%), so its meanReversion and longRunMean mean little',
    !shortRate.exact && 'the short rate overshoots its mean at every step, so it has no exact AR(1) form',
    sample.tenors.length === 1 && 'with one tenor, only the short-rate regression is possible',
    volatilityCurve?.converged === false && 'the fit to the volatility curve did not converge',
    spotRates?.meanReversion === null && "no mean reversion explains the spot rates' slopes on the short rate",
  ].filter((doubt) => typeof doubt === 'string');
}

async function estimateFrom(host: Host, source: HistorySource, options: EstimateOptions): Promise<EstimationResult> {
  const { signal = new AbortController().signal, directory, ...given } = options;
  const settings = validate(estimationSchema, given);
  const { from, to, tenors, shortRate, factors, errors = 'relative', ...reading } = settings;
  const history = await historyFrom(source, reading, host, directory);
  const warnings = [...history.notices];
  const panel = await panelOf(history, settings, new Turns(signal), (warning) => warnings.push(warning));
  const { sample } = panel;
  const most = Math.min(panel.forwardTenors.length, LIMITS.factors);
  if (factors !== undefined && factors > most)
    throw invalid(
      'factors',
      `must be at most ${most} with ${panel.forwardTenors.length} forward rates, not ${factors}`,
    );
  const isCurve = sample.tenors.length > 1;
  const result: EstimationResult = {
    sample,
    shortRate: regressShortRate(panel),
    volatilityCurve: isCurve ? await fitVolatilityCurve(panel, errors) : null,
    spotRates: isCurve ? await regressSpotRates(panel) : null,
    principalComponents: isCurve ? findPrincipalComponents(panel, factors ?? DEFAULT_FACTORS) : null,
    curve: history.on(sample.to).curve,
    warnings,
  };
  return { ...result, warnings: [...warnings, ...doubtsAbout(result)] };
}

export function runEstimation(host: Host, source: HistorySource, options: EstimateOptions): Promise<EstimationResult> {
  return estimateFrom(host, source, options).catch((error) => {
    // The reader names the keys of a job's curve; here they are options, and the file is the history.
    if (!(error instanceof MontegpuError && error.path?.startsWith('curve.'))) throw error;
    throw reworded(error, error.path === 'curve.file' ? 'history' : error.path.slice('curve.'.length));
  });
}
