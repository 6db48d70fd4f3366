// A batch's record: its samples with their assays, and what it was given. The latest batch's can be changed.
import { capital, exact, hours, known, unitOf } from '../parts/format.js';
import { note, panel, table } from '../parts/layout.js';
import { download, get } from '../shell/api.js';
import { changeButton } from '../shell/change.js';
import { toast } from '../shell/dialog.js';
import { h, patch } from '../shell/dom.js';
import { poll } from '../shell/polling.js';
import { entries, KINDS } from './entries.js';

const SOURCES = { pump: 'metered by the pump', presumed: 'presumed: nobody confirmed it' };

export const downloadButton = (label, path, attributes) =>
  h('button', { class: 'small', ...attributes, onclick: () => download(path).catch(failure => toast(failure.message)) }, label);

const value = (name, size, unit) => h('li', null, h('small', null, name), exact(size), unitOf(unit));

function values({ kind, name, value: size, unit, assays }, units) {
  if (kind !== 'sample') return value(name, size, unit);
  return [Object.entries(assays).map(([variable, result]) => value(variable, result, units[variable])), size > 0 && value('drawn', size, unit)];
}

export function record({ name, path, item, signal }) {
  const element = h('div');
  let process, live, order;

  function columns({ units, latest }) {
    const button = (label, act, entry) =>
      changeButton(label, () => act(entry), { class: 'small', 'aria-label': `${label} ${entry.name ?? 'sample'} at ${hours(entry.hours)}` });
    return [
      ['Hour', entry => hours(entry.hours), 'number'],
      ['Entry', entry => [KINDS[entry.kind], entry.kind !== 'sample' && SOURCES[entry.source] && h('small', null, SOURCES[entry.source])], 'name kind'],
      ['Values', entry => h('ul', { class: 'values' }, values(entry, units)), 'rest'],
      ['', entry => latest && [button('Correct', order.correct, entry), button('Void', order.voidEntry, entry)], 'buttons'],
    ];
  }

  const draw = batch =>
    panel(`Record of ${batch.name}`,
      batch.latest && h('div', { class: 'actions' },
        changeButton('Enter sample', order.sample),
        order.enterFeed && changeButton('Enter feed', order.enterFeed),
        order.addition && changeButton('Enter addition', order.addition)),
      batch.entries.length
        ? table(columns(batch), batch.entries.toReversed(), entry => ({ 'data-key': `${entry.kind} ${entry.name} ${entry.hours}` }))
        : note('Nothing has been entered. The plant’s own readings are in the download.'),
      h('footer', null,
        h('small', null, capital(batch.outcome ?? 'under way'), known(batch.hours) && ` at ${hours(batch.hours)}`),
        downloadButton('Download as measured', `${path}/batches/${batch.id}/measured`),
        downloadButton('Resampled', `${path}/batches/${batch.id}/csv`, { 'aria-label': 'Download resampled to the decision times' })));

  poll(async () => {
    [process, live] = await Promise.all([process ?? get(`${path}/process`), get(path, { seconds: 5 })]);
    order ??= entries(path, process, () => live);
    const { total } = live.batch || item ? { total: 1 } : await get(`${path}/batches?limit=1`);
    const batch = total > 0 && (await get(`${path}/batches/${encodeURIComponent(item || 'latest')}/record`));
    patch(element, batch ? draw({ ...batch, latest: batch.latest && Boolean(live.batch) }) : panel('Record', null, note('This reactor has had no batch yet.')));
  }, 2, signal);

  return h('div', { class: 'record' }, h('h1', { class: 'visually-hidden' }, `Record of ${name}`), element);
}
