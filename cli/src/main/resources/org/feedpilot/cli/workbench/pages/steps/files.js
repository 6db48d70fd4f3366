// Takes in the files of past batches, and lists them.
import { count, number } from '../../pages/parts/format.js';
import { note, panel, table } from '../../pages/parts/layout.js';
import { toast } from '../../pages/shell/dialog.js';
import { h, patch } from '../../pages/shell/dom.js';
import { bullets, button, heading, onward, refusalLine, trouble } from '../parts.js';
import { act, bench, refresh, send } from '../state.js';

const NO_SPREADSHEET = 415;
const MEGABYTE = 2 ** 20;

/** What the last upload left out, until the page has shown it. */
let leftOut = { refused: [], skipped: [] };

const size = bytes => (bytes < MEGABYTE ? `${Math.ceil(bytes / 1024)}\u00a0kB` : `${number(bytes / MEGABYTE, 1)}\u00a0MB`);

/** [name, file] for each file in a dropped file or folder. */
async function contents(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((done, failed) => entry.file(done, failed))]];
  const reader = entry.createReader();
  const found = [];
  for (let part; (part = await new Promise((done, failed) => reader.readEntries(done, failed))).length;) {
    for (const child of part) found.push(...await contents(child));
  }
  return found;
}

async function dropped({ items }) {
  const all = [...items].filter(item => item.kind === 'file').map(item => [item.webkitGetAsEntry(), item.getAsFile()]);
  return (await Promise.all(all.map(([entry, file]) => (entry ? contents(entry) : [[file.name, file]])))).flat();
}

async function upload(named, status) {
  const result = { refused: [], skipped: [] };
  const stored = [];
  for (const [i, [name, file]] of named.entries()) {
    patch(status, `Adding ${i + 1} of ${named.length}…`);
    try {
      // A browser hides the server's refusal of a body that it is still sending, so ask first.
      const address = `name=${encodeURIComponent(name)}`;
      await send(`files/check?${address}`, { bytes: file.size });
      stored.push(await send(`files?${address}`, file));
    } catch (failure) {
      if (failure.status === NO_SPREADSHEET) result.skipped.push(name);
      else result.refused.push(failure.message);
      if (![NO_SPREADSHEET, 400, 413].includes(failure.status)) break;
    }
  }
  leftOut = result;
  await refresh();
  const replaced = stored.filter(file => file.replaced).length;
  if (stored.length) toast(`Added ${count(stored.length, 'file')}${replaced ? `, ${replaced} in place of an earlier one` : ''}.`);
}

function dropZone() {
  const status = h('p', { role: 'status' }, 'Drop files or a folder here');
  const chooser = (id, label, attributes) => {
    const onchange = ({ target }) => upload([...target.files].map(file => [file.webkitRelativePath || file.name, file]), status);
    const input = h('input', { type: 'file', multiple: true, hidden: true, onchange, ...attributes });
    return [button(label, { id, onclick: () => input.click() }), input];
  };
  const { files: most, file_mb, total_mb } = bench.limits;
  const zone = h('section', { class: 'drop', 'aria-label': 'Add files' }, status,
    h('div', { class: 'beside' }, chooser('choose-files', 'Choose files'), chooser('choose-folder', 'Choose a folder', { webkitdirectory: true })),
    note(`CSV, TSV or xlsx. Up to ${most} files, ${file_mb}\u00a0MB each and ${total_mb}\u00a0MB in all.`));
  zone.ondragover = () => zone.classList.add('over');
  zone.ondragleave = () => zone.classList.remove('over');
  zone.ondrop = ({ dataTransfer }) => {
    zone.classList.remove('over');
    dropped(dataTransfer).then(named => upload(named, status), () => patch(status, 'That could not be read. Use a button below instead.'));
  };
  return zone;
}

function fileList() {
  const refusal = refusalLine();
  const remove = name => act(refusal, `files/remove?name=${encodeURIComponent(name)}`);
  return panel(count(bench.files.length, 'file'), h('small', { class: 'path' }, bench.folder),
    table([
      ['File', file => file.name, 'name wide'],
      ...(bench.files.some(file => file.uses.length) ? [['Taken for', file => file.uses.map(use => h('div', null, use)), 'wide']] : []),
      ['Size', file => size(file.bytes), 'number size'],
      ['', ({ name }) => button('Remove', { class: 'small', 'aria-label': `Remove ${name}`, onclick: () => remove(name) }), 'buttons'],
    ], bench.files),
    refusal);
}

export function files() {
  const { refused, skipped } = leftOut;
  leftOut = { refused: [], skipped: [] };
  const few = list => [...list.slice(0, 5), ...(list.length > 5 ? [`and ${list.length - 5} more`] : [])];
  return [
    heading('Your past batches', 'Add the spreadsheets of three or more batches, just as the lab and the reactor saved them. The feed must have differed between them.'),
    dropZone(),
    refused.length > 0 && trouble(refused.length > 1 ? bullets(few(refused)) : refused),
    skipped.length > 0 && note(`Not spreadsheets, so left out: ${few(skipped).join(', ')}.`),
    bench.files.length > 0 && [fileList(), h('footer', null, onward('batches', 'See the batches'))],
  ];
}
