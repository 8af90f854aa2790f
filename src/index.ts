export { type ErrorCode, MontegpuError } from './job/errors.js';
