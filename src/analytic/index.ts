export { noncentralChiSquareCdf, noncentralChiSquarePdf } from './chi-square.js';
export { normalCdf, normalPdf, normalQuantile } from './normal.js';
