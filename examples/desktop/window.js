import gi from 'node-gtk';
import { FIELDS, jobOf, PRODUCTS } from './job.js';

export const Gtk = gi.require('Gtk', '3.0');
Gtk.init();

const TITLE = 'montegpu';

function comboOf(choices) {
  const combo = new Gtk.ComboBoxText();
  for (const choice of choices) combo.appendText(choice);
  combo.setActive(0);
  return combo;
}

function gridOf(rows) {
  const grid = new Gtk.Grid({ rowSpacing: 6, columnSpacing: 12 });
  rows.forEach(([text, control], row) => {
    const label = new Gtk.Label({ label: text, useUnderline: true, xalign: 0 });
    label.setMnemonicWidget(control);
    control.setHexpand(true);
    grid.attach(label, 0, row, 1, 1);
    grid.attach(control, 1, row, 1, 1);
  });
  return grid;
}

function boxOf(properties, children) {
  const box = new Gtk.Box({ spacing: 12, ...properties });
  for (const child of children) box.add(child);
  return box;
}

const paragraph = () => new Gtk.Label({ xalign: 0, wrap: true, maxWidthChars: 44 });

export function createWindow({ onPrice, onCancel, onClose }) {
  const product = comboOf(Object.keys(PRODUCTS));
  const option = comboOf(['call', 'put']);
  const entries = new Map(
    Object.entries(FIELDS).map(([path, [, text]]) => [path, new Gtk.Entry({ text, activatesDefault: true })]),
  );
  const price = new Gtk.Button({ label: '_Price', useUnderline: true, canDefault: true });
  const cancel = new Gtk.Button({ label: '_Cancel', useUnderline: true, sensitive: false });
  const quit = new Gtk.Button({ label: '_Quit', useUnderline: true });
  const bar = new Gtk.ProgressBar();
  const [headline, details, footer] = [paragraph(), paragraph(), paragraph()];
  price.getStyleContext().addClass('suggested-action');
  footer.getStyleContext().addClass('dim-label');
  const large = new Gtk.CssProvider();
  large.loadFromData(Buffer.from('label { font-size: 200%; font-weight: bold }'));
  headline.getStyleContext().addProvider(large, Gtk.STYLE_PROVIDER_PRIORITY_APPLICATION);

  const rows = [...entries].map(([path, entry]) => [FIELDS[path][0], entry]);
  const form = gridOf([['Pro_duct', product], ['_Option', option], ...rows]);
  const buttons = boxOf({ homogeneous: true }, [quit, cancel, price]);
  const window = new Gtk.Window({ title: TITLE, defaultWidth: 420, borderWidth: 18 });
  window.add(boxOf({ orientation: Gtk.Orientation.VERTICAL }, [form, buttons, bar, headline, details, footer]));
  price.grabDefault();

  price.on('clicked', () => {
    for (const entry of entries.values()) entry.getStyleContext().removeClass('error');
    onPrice(jobOf(product.getActiveText(), option.getActiveText(), (path) => entries.get(path).getText()));
  });
  cancel.on('clicked', onCancel);
  quit.on('clicked', () => window.destroy());
  window.on('destroy', onClose);
  let isOpen = true;
  window.on('destroy', () => {
    isOpen = false;
  });

  /** The title repeats the state, so that it shows in the task bar during a long run. */
  function display({ isRunning, fraction, text, lines = [], title = text }) {
    if (!isOpen) return;
    price.setSensitive(!isRunning);
    cancel.setSensitive(isRunning);
    bar.setFraction(fraction);
    headline.setText(text);
    details.setText(lines.join('\n'));
    window.setTitle(`${title} - ${TITLE}`);
  }

  return {
    show(where) {
      footer.setText(where);
      window.showAll();
    },
    showProgress: (fraction, text) =>
      display({ isRunning: true, fraction, text, title: `${Math.floor(100 * fraction)}% ${text}` }),
    showResult: (text, lines) => display({ isRunning: false, fraction: 0, text, lines }),
    showFailure({ message, path }) {
      display({ isRunning: false, fraction: 0, text: 'Not priced', lines: [message], title: message });
      if (!isOpen) return;
      entries.get(path)?.getStyleContext().addClass('error');
      entries.get(path)?.grabFocus();
    },
  };
}
