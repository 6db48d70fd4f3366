// What several steps show.
import { chart } from '../pages/parts/chart.js';
import { age, capital } from '../pages/parts/format.js';
import { note, panel } from '../pages/parts/layout.js';
import { mark, progress } from '../pages/parts/marks.js';
import { h, patch } from '../pages/shell/dom.js';
import { act, bench } from './state.js';

export const heading = (title, text) => h('header', { class: 'heading' }, h('h1', null, title), h('p', null, text));

export const onward = (step, label) => h('a', { class: 'button primary', href: `#/${step}` }, label);

export const refusalLine = () => h('p', { class: 'refusal', role: 'alert' });

export const trouble = (...text) => h('div', { class: 'panel trouble alarmed medium', role: 'alert' }, mark('medium'), h('p', null, text));

export const bullets = items => h('ul', { class: 'bullets' }, items.map(item => h('li', null, item)));

export const folded = (summary, ...content) => h('details', null, h('summary', null, summary), content);

/** A button that changes something, which only an operator can press. */
export const button = (label, attributes) => h('button', { ...attributes, disabled: !bench.operator || attributes?.disabled }, label);

export const select = (attributes, options, chosen) =>
  h('select', attributes, options.map(([value, text]) => h('option', { value, selected: value === chosen }, text)));

export const numberField = ({ id, label, unit, hint, value, required, positive }) =>
  h('label', { class: 'field' }, h('span', null, label),
    h('span', { class: 'beside' },
      h('input', { name: id, type: 'number', step: 'any', min: positive ? 1e-12 : 0, value, required, autocomplete: 'off' }),
      h('span', { class: 'unit' }, unit)),
    hint && h('small', null, hint));

/** The form's numbers by name, without the empty ones. */
export const numbersOf = form => Object.fromEntries([...new FormData(form)].filter(([, text]) => text !== '').map(([id, text]) => [id, Number(text)]));

/** A chart of curves that do not change. */
export function plot(options, range, data) {
  const { element, show } = chart({ height: 180, ...options });
  show({ range, data });
  return element;
}

export const busy = () => bench.job.state === 'running';

/** How a command is getting on, or how it ended if that was badly. */
export function jobPanel(command, title, signal) {
  const { state, failure } = bench.job;
  if (bench.job.command !== command) return busy() && note('The workbench is busy with other work. Wait for it, or cancel it on its own page.');
  if (state === 'failed') return trouble(h('strong', null, `${title} failed, and nothing was changed. `), capital(failure));
  if (state === 'cancelled') return h('p', { class: 'panel', role: 'status' }, `${title} was cancelled. Nothing was changed.`);
  if (state !== 'running') return null;
  const [phases, elapsed, refusal] = [h('ol', { class: 'phases' }), h('small'), refusalLine()];
  function draw() {
    const all = bench.job.phases.length ? bench.job.phases : [{ name: 'reading the batches', done: 0, total: 1 }];
    patch(phases, all.map(({ name, done, total }, i) =>
      (i < all.length - 1 ? h('li', { class: 'done' }, capital(name), h('small', null, 'done')) : h('li', null, capital(name), progress(done / total)))));
    patch(elapsed, bench.job.seconds > 0 && `${age(bench.job.seconds)} so far`);
  }
  draw();
  document.addEventListener('progress', draw, { signal });
  return panel(title, [elapsed, button('Cancel', { id: `${command}-button`, onclick: () => act(refusal, 'cancel') })],
    phases, refusal, note('This can take a few minutes. It goes on if you leave this page.'));
}
