import type { Host } from '../engine/engine.js';
import { resolveCurveFile } from './curve-file.js';
import { dawnAdapters } from './dawn.js';
import { readNamedFile } from './named-file.js';

export const nodeHost: Host = { adapters: dawnAdapters, resolveCurveFile, readFile: readNamedFile };
