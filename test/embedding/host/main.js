import * as montegpu from 'montegpu';

window.montegpu = montegpu;
window.violations = [];
addEventListener('securitypolicyviolation', ({ violatedDirective }) => window.violations.push(violatedDirective));

window.priceInWorker = (job) =>
  new Promise((resolve, reject) => {
    const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = reject;
    worker.postMessage(job);
  });
