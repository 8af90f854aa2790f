import { describeAdapter } from '../format.js';
import { opened } from '../run/engines.js';
import { CalibrationPage } from './calibration-page.js';
import { ChartCards } from './chart-cards.js';
import { CurvePage, openCurveFile } from './curve-page.js';
import { Editor, openJobFile } from './editor.js';
import { PAGES, page } from './pages.js';
import { Notices, Switch } from './parts.js';
import { RacePage } from './race-page.js';
import { DetailCards, LivePrice, ResultCard, TimingCard } from './result-cards.js';
import { isDark } from './theme.js';

function PricePage() {
  return (
    <div class="columns">
      <Editor />
      <div class="results">
        <ResultCard />
        <TimingCard />
        <ChartCards />
        <DetailCards />
      </div>
      <LivePrice />
    </div>
  );
}

const VIEWS = { Price: PricePage, 'Curve file': CurvePage, Calibrate: CalibrationPage, Race: RacePage };

/** A file may be dropped anywhere: JSON is a job, and anything else a curve. */
function openDropped(event: DragEvent): void {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  const isJob = /\.jsonc?$/i.test(file.name);
  page.value = isJob ? 'Price' : 'Curve file';
  (isJob ? openJobFile : openCurveFile)(file);
}

addEventListener('drop', openDropped);
addEventListener('dragover', (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());

export function App() {
  const engine = opened.value;
  const View = VIEWS[page.value];
  return (
    <>
      <header>
        <h1>
          montegpu <span>Monte Carlo pricing on your GPU</span>
        </h1>
        <nav>
          <Switch label="Page" options={PAGES} chosen={page} />
        </nav>
        <p class={`adapter ${engine?.adapter?.software === false ? 'hardware' : ''}`}>
          {engine ? describeAdapter(engine.adapter) : 'Looking for a GPU…'}
        </p>
        <button
          type="button"
          onClick={() => {
            isDark.value = !isDark.value;
          }}
        >
          {isDark.value ? 'Light' : 'Dark'} theme
        </button>
      </header>
      <main tabIndex={-1}>
        <Notices texts={engine?.notice ? [`No WebGPU: ${engine.notice}.`] : []} />
        <View />
      </main>
    </>
  );
}
