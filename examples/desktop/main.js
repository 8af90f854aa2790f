// Prices options in a GTK window. The engine runs in this process, and gives way often enough for GTK to stay live.
import { createEngine } from 'montegpu';
import { createWindow, Gtk } from './window.js';

const engine = await createEngine();
let running;

const window = createWindow({
  onPrice: price,
  onCancel: () => running?.abort(),
  onClose() {
    engine.dispose();
    Gtk.mainQuit();
  },
});

const digits = (value) => value.toPrecision(6);
const describe = ({ price, standardError }) => `${digits(price)} ± ${standardError.toPrecision(2)}`;

async function price(job) {
  running = new AbortController();
  window.showProgress(0, 'Starting');
  try {
    const result = await engine.price(job, {
      signal: running.signal,
      onProgress: (progress) => window.showProgress(progress.fraction, describe(progress)),
    });
    window.showResult(describe(result), [
      `95% interval ${result.confidence95.map(digits).join(' to ')}`,
      ...(result.analytic === undefined ? [] : [`Closed form ${digits(result.analytic)}`]),
      `${result.paths.toLocaleString('en-US')} paths in ${Math.round(result.timing.totalMs)} ms`,
      ...result.warnings,
    ]);
  } catch (error) {
    if (error.code === 'ABORTED') window.showResult('Cancelled', []);
    else window.showFailure(error);
  }
}

const { adapter } = engine;
window.show(adapter ? `${adapter.name}${adapter.software ? ', a software adapter' : ''}` : engine.notice);
Gtk.main();
