import { render } from 'preact';
import { start } from './run/start.js';
import './styles/base.css';
import './styles/editor.css';
import './styles/results.css';
import { App } from './views/app.js';

render(<App />, document.getElementById('app') as HTMLElement);
await start();
