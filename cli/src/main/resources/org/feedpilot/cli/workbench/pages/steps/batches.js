// The batches as they were understood, and the columns that they were read from.
import { held } from '../../pages/parts/chart.js';
import { count, hours, quantity } from '../../pages/parts/format.js';
import { note, panel, table } from '../../pages/parts/layout.js';
import { legend } from '../../pages/parts/pens.js';
import { get } from '../../pages/shell/api.js';
import { h } from '../../pages/shell/dom.js';
import { bullets, button, folded, heading, onward, plot, refusalLine, select, trouble } from '../parts.js';
import { act, bench, PATIENCE } from '../state.js';

const PARTS = [
  ['state', 'Measurement'], ['measurement', 'Online signal'], ['volume', 'Culture volume'],
  ['rate', 'Feed: a rate'], ['total', 'Feed: total so far'], ['dose', 'Dose: amount given'], ['dose_total', 'Dose: total so far'],
  ['content', 'Feed’s strength'], ['sample', 'Sample volume'],
  ['time', 'Time'], ['date', 'Date'], ['batch', 'Batch name'], ['unused', 'Not used'],
];
const WITHOUT_UNIT = ['date', 'batch', 'unused'];
const OTHERS = { label: 'Other batches', pen: 'past' };
/** With more unused columns than this, they are folded away. */
const FEW = 6;

let chosenName;

function charts({ batches: all, variables, end_hours }, chosen, signal) {
  return variables.map(({ name, unit, kind, series }) => {
    const curves = all.map((batch, b) => (b === chosen
      ? { key: b, label: batch.name, pen: { state: series[b].times.length > 60 ? 'solid' : 'markedLine', rate: 'solid', dose: 'hollowDots' }[kind], steps: kind === 'rate' }
      : { key: b, pen: kind === 'dose' ? 'dots' : OTHERS.pen }));
    const data = series.map(({ times, values }, b) => (kind === 'rate' ? held(times, values, all[b].hours) : [times, values]));
    return plot({ title: name, unit: kind === 'dose' ? `${unit} a dose` : unit, curves: [...curves.toSpliced(chosen, 1), curves[chosen]], signal }, [0, end_hours], data);
  });
}

function drawBatches(element, read, signal) {
  let drawing = new AbortController();
  signal.addEventListener('abort', () => drawing.abort());
  const [grid, key] = [h('div', { class: 'charts' }), h('div')];
  function choose(name) {
    drawing.abort();
    drawing = new AbortController();
    const chosen = Math.max(0, read.batches.findIndex(batch => batch.name === name));
    chosenName = read.batches[chosen].name;
    key.replaceChildren(legend([{ label: chosenName, pen: 'markedLine' }, OTHERS]));
    grid.replaceChildren(...charts(read, chosen, drawing.signal));
  }
  choose(chosenName);
  const chooser = select({ 'aria-label': 'Batch to show', onchange: event => choose(event.target.value) }, read.batches.map(({ name }) => [name, name]), chosenName);
  element.replaceChildren(panel(count(bench.batches, 'batch', 'batches'), [key, chooser], grid,
    read.batches.length < bench.batches && note(`The charts show the first ${read.batches.length}.`),
    folded('Each batch in figures', table([
      ['Batch', batch => batch.name, 'name'],
      ['Length', batch => hours(batch.hours), 'number'],
      ...read.variables.map(({ name, unit, kind, total_unit, figures }) =>
        [`${kind === 'state' ? 'Last' : 'Total'} ${name}`, batch => quantity(figures[read.batches.indexOf(batch)], kind === 'state' ? unit : total_unit), 'number']),
    ], read.batches)),
    bench.notes.length > 0 && folded(`${count(bench.notes.length, 'note')} from reading the files`, bullets(bench.notes))));
}

function columnTable(columns) {
  const control = (kind, { column }) => ({ id: `${kind}:${column}`, name: `${kind}:${column}`, 'aria-label': `${kind === 'part' ? 'What it is' : 'Unit'}: ${column}` });
  return table([
    ['Column', ({ column }) => column, 'name wide'],
    ['What it is', column => select(control('part', column), PARTS, column.part), 'part'],
    ['Unit', column => !WITHOUT_UNIT.includes(column.part) && h('input', { ...control('unit', column), value: column.unit, size: 10, maxlength: 40, autocomplete: 'off' })],
    ['Remark', ({ remark }) => remark && h('small', null, remark), 'rest'],
  ], columns);
}

function readingOptions() {
  const { decimal, dates, sheet, start } = bench.reading;
  const title = 'Numbers, dates and sheets';
  const guess = ['', 'As the files suggest'];
  const text = (name, value, placeholder) => h('input', { id: name, name, value, placeholder, autocomplete: 'off' });
  return h('details', { open: Boolean(decimal || dates || sheet || start) || bench.problem.includes(title) }, h('summary', null, title), h('div', { class: 'fields' },
    h('label', null, 'Decimal mark', select({ id: 'decimal', name: 'decimal' }, [guess, ['point', 'Point, as in 1.5'], ['comma', 'Comma, as in 1,5']], decimal)),
    h('label', null, 'Dates', select({ id: 'dates', name: 'dates' }, [guess, ['day_first', 'Day first'], ['month_first', 'Month first']], dates)),
    h('label', null, 'Read only this sheet', text('sheet', sheet, 'All sheets')),
    h('label', null, 'Inoculation, if not the first row', text('start', start, 'run1=2026-02-01 10:06; run2=…'))));
}

function columnForm() {
  const refusal = refusalLine();
  const unused = bench.columns.filter(column => column.part === 'unused');
  const hidden = unused.length > FEW ? unused : [];
  const measurements = bench.columns.filter(column => column.part === 'state').map(({ column }) => [column, column]);
  const values = () => Object.fromEntries(new FormData(form));
  async function onsubmit(event) {
    event.preventDefault();
    const next = event.submitter?.id === 'onward';
    // Only corrections are sent, so that the rest is still guessed when more files come.
    const changes = Object.fromEntries(Object.entries(values()).filter(([name, value]) => value !== shown[name]));
    const changed = Object.keys(changes).length > 0;
    if (changed && !(await act(refusal, 'columns', changes))) return;
    if (changed) scrollTo(0, 0);
    if (next && !bench.problem) location.hash = '#/culture';
  }
  const form = h('form', { onsubmit },
    panel('Columns', button('Guess again', { type: 'button', id: 'guess', class: 'small', onclick: () => act(refusal, 'columns/reset') }),
      columnTable(bench.columns.filter(column => !hidden.includes(column))),
      hidden.length > 0 && folded(`${hidden.length} columns that are not used`, columnTable(hidden)),
      h('div', { class: 'fields' },
        h('label', null, 'The product', select({ id: 'product', name: 'product' }, measurements, bench.reading.product)),
        h('label', null, 'The cells', select({ id: 'cells', name: 'cells' }, bench.reading.cells ? measurements : [['', 'Choose…'], ...measurements], bench.reading.cells))),
      readingOptions()),
    refusal,
    h('footer', null, button('Apply corrections', { id: 'apply' }), h('button', { id: 'onward', class: 'primary' }, 'Describe the culture')));
  const shown = values();
  return form;
}

export function batches(signal) {
  const unread = bench.files.filter(({ uses }) => uses.length && uses.every(use => use.includes('not used: ')));
  const plots = h('div', { hidden: !bench.batches });
  if (bench.batches) {
    plots.append(panel('Batches', null, note('Drawing…')));
    get('batches', PATIENCE).then(
      read => signal.aborted || drawBatches(plots, read, signal),
      failure => plots.replaceChildren(trouble(failure.message)));
  }
  return [
    heading('Were they read correctly?', bench.own
      ? 'These are your batches, as your own process file reads them.'
      : 'This is how Feedpilot understood your batches. If a chart looks wrong, correct its column.'),
    bench.problem && trouble(bench.problem),
    plots,
    unread.length > 0 && panel('Files that gave no batch', null, bullets(unread.map(({ name, uses }) => `${name}: ${uses.join('; ')}`))),
    bench.own ? h('footer', null, onward('verdict', 'Go on to training')) : columnForm(),
  ];
}
