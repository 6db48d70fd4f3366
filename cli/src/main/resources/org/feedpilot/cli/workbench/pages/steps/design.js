// Proposes the next batches, and what each is to find out.
import { held } from '../../pages/parts/chart.js';
import { date, decimalsFor, known, number } from '../../pages/parts/format.js';
import { panel, table } from '../../pages/parts/layout.js';
import { download } from '../../pages/shell/api.js';
import { h, patch } from '../../pages/shell/dom.js';
import { busy, button, heading, jobPanel, numbersOf, onward, plot, refusalLine } from '../parts.js';
import { act, bench } from '../state.js';

/** One action of one batch, from the batch table. Its cells are numbers and plain names. */
function curve(csv, batch, action) {
  const [header, ...rows] = csv.trim().split('\n').map(line => line.split(','));
  const column = header.findIndex(title => title.split(' ')[0] === action);
  const own = rows.filter(row => row[0] === batch && row[column]);
  return [own.map(row => Number(row[1])), own.map(row => Number(row[column]))];
}

function proposal({ plan, summary, made, actions, end_hours }, signal) {
  const refusal = refusalLine();
  const worthless = batch => plan.batches.indexOf(batch) >= Number(plan.worthwhile);
  const decimals = decimalsFor(Math.max(...plan.batches.map(batch => Math.abs(Number(batch.expected)) || 0)));
  const save = () => download('design.csv').catch(failure => patch(refusal, failure.message));
  const charts = actions.map(({ name, unit, kind }) => h('div', { class: 'charts' }, plan.batches.map((batch, b) => {
    const dose = kind === 'dose';
    const curves = plan.batches.map((_, key) => ({ key, pen: 'past' })).toSpliced(b, 1).concat({ key: b, pen: dose ? 'markedLine' : 'solid', label: batch.name, steps: !dose });
    const data = plan.batches.map(other => curve(plan.table, other.name, name)).map(points => (dose ? points : held(...points, end_hours)));
    return plot({ title: `${batch.name}: ${name}`, unit: dose ? `${unit} a dose` : unit, curves, height: 150, signal }, [0, end_hours], data);
  })));
  return [
    h('section', { class: 'panel verdict', 'aria-label': 'Summary' }, h('p', { class: 'summary' }, summary), h('p', { class: 'about' }, `Planned on ${date(made)}.`)),
    panel('Proposed batches', h('button', { onclick: save }, 'Download the feeds'),
      table([
        ['Batch', batch => batch.name, 'name'],
        ['What it is to find out', batch => [batch.purpose, worthless(batch) && h('small', null, 'Not expected to repay its cost')], 'rest'],
        ['Expected profit', ({ expected, low, high }) =>
          [number(Number(expected), decimals), known(Number(low)) && h('small', null, `likely ${number(Number(low), decimals)} to ${number(Number(high), decimals)}`)], 'number'],
      ], plan.batches), refusal),
    panel('Their feeds', h('small', null, 'The other proposals are in grey'), h('div', { class: 'stack' }, charts)),
  ];
}

export function design(signal) {
  const refusal = refusalLine();
  const batches = h('input', { name: 'batches', type: 'number', min: 1, max: 96, value: bench.design?.plan.batches.length ?? 3, required: true });
  const cost = h('input', { name: 'cost', type: 'number', min: 0, step: 'any', placeholder: 'What one earns', class: 'long' });
  function onsubmit(event) {
    event.preventDefault();
    act(refusal, 'design', numbersOf(event.target));
  }
  const planning = busy() && bench.job.command === 'design';
  return [
    heading('Which batches should you run next?', 'Feedpilot proposes the feeds that would teach it most, within your limits. Run them, add their files, and train again.'),
    jobPanel('design', 'Planning', signal),
    !planning && [
      h('form', { class: 'panel', onsubmit },
        h('div', { class: 'ask' }, h('label', { class: 'field' }, 'Number of batches', batches), h('label', { class: 'field' }, 'Cost of a trial batch', cost),
          button('Propose batches', { id: 'design-button', class: !bench.design && 'primary', disabled: busy() })),
        refusal),
      bench.design && proposal(bench.design, signal),
    ],
    h('footer', null, onward('run', 'Run the policy')),
  ];
}
