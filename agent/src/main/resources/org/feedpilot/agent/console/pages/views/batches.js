// A reactor's batches: profit from one to the next, and a few laid over each other.
import { chart, held } from '../parts/chart.js';
import { capital, date, hours, known, number } from '../parts/format.js';
import { note, panel, table } from '../parts/layout.js';
import { legend, swatch } from '../parts/pens.js';
import { get } from '../shell/api.js';
import { change, changeButton } from '../shell/change.js';
import { poll } from '../shell/polling.js';
import { h, patch } from '../shell/dom.js';
import { downloadButton } from './record.js';

const PENS = ['solid', 'grey', 'dotted', 'dashed', 'dashDot', 'thin'];
const FIRST_OVERLAID = 3;

function stateCurve(trend, name) {
  const own = trend.states[name];
  return own && (own.estimate.some(known) ? [trend.decision_hours, own.estimate] : [own.readings.hours, own.readings.values]);
}

function actionCurve(trend, name) {
  const applied = trend.actions[name]?.applied;
  return applied && held(applied.hours, applied.values, trend.decision_hours.at(-1));
}

/** Doses are laid over each other as their running total, in which no batch hides another. */
function doseCurve(trend, name) {
  const { hours: times, values } = trend.actions[name]?.applied ?? {};
  let sum = 0;
  return times && held([0, ...times], [0, ...values.map(amount => (sum += amount))], trend.decision_hours.at(-1));
}

function exclusion(path, batch) {
  const excluded = !batch.excluded;
  change({
    title: `${excluded ? 'Exclude' : 'Include'} batch ${batch.name}`,
    describe: () => (excluded ? 'Later refits will not learn from it. It stays in the journal.' : `Later refits may learn from it again. It was excluded for: ${batch.excluded}`),
    path: `${path}/batches/${batch.id}/exclude`,
    body: () => ({ excluded }),
  });
}

export function batches({ name, path, signal }) {
  const [list, key, grid] = [h('div', { class: 'scroll' }), h('div'), h('div', { class: 'charts' })];
  const profit = chart({ title: 'profit of each complete batch', curves: [{ key: 'profit', pen: 'markedLine', label: 'Profit' }], height: 230, ordinal: true, signal });
  const slots = PENS.map(() => null); // the id of the batch that each pen draws
  const trendsById = new Map();
  let process, overlays, chosen = false;

  function overlayCharts() {
    const make = (variable, curve, steps) => {
      const curves = PENS.map(pen => ({ key: pen, pen, steps })).reverse(); // the first pen draws on top
      return { variable, curve, curves, ...chart({ title: variable.dose ? `${variable.name} so far` : variable.name, unit: variable.unit, limits: variable.limits, stages: process.stages, curves, height: 180, signal }) };
    };
    const charts = [...process.actions.map(action => make(action, action.dose ? doseCurve : actionCurve, true)), ...process.states.map(state => make(state, stateCurve))];
    grid.append(...charts.map(one => one.element));
    return charts;
  }

  function toggle({ id }) {
    const slot = slots.indexOf(slots.includes(id) ? id : null);
    slots[slot] = slots.includes(id) ? null : id;
    chosen = true;
    refresh();
  }

  const tick = batch => {
    const pen = PENS[slots.indexOf(batch.id)];
    const box = h('input', { type: 'checkbox', 'aria-label': `Overlay ${batch.name}`, checked: Boolean(pen), disabled: !pen && !slots.includes(null), onchange: () => toggle(batch) });
    return h('label', { class: 'beside' }, box, pen && swatch(pen));
  };
  const columns = [
    ['Overlay', tick],
    ['No.', batch => batch.number, 'number'],
    ['Batch', batch => [h('a', { href: `#/${encodeURIComponent(name)}/record/${batch.id}` }, batch.name), h('small', null, date(batch.began))], 'name'],
    ['Policy', batch => batch.policy ?? 'recipe'],
    ['Outcome', batch => [capital(batch.outcome ?? 'under way'), h('small', null, batch.excluded ? `Excluded: ${batch.excluded}` : known(batch.hours) && `at ${hours(batch.hours)}`)]],
    ['Profit', batch => number(batch.profit), 'number'],
    ['', batch => [
      downloadButton('CSV', `${path}/batches/${batch.id}/measured`, { 'aria-label': `Download ${batch.name} as CSV` }),
      changeButton(batch.excluded ? 'Include' : 'Exclude', () => exclusion(path, batch), { class: 'small' }),
    ], 'buttons'],
  ];

  async function overlay(all) {
    for (const id of trendsById.keys()) if (!slots.includes(id)) trendsById.delete(id);
    const due = slots.filter(id => id !== null && (!trendsById.has(id) || id === all.at(-1).id));
    await Promise.all(due.map(async id => trendsById.set(id, await get(`${path}/batches/${id}`))));
    const drawn = PENS.map((pen, i) => ({ pen, trend: trendsById.get(slots[i]) })).filter(({ trend }) => trend);
    if (signal.aborted) return;
    patch(key, legend(drawn.map(({ pen, trend }) => ({ pen, label: trend.name }))));
    for (const { variable, curve, curves, show } of overlays) {
      for (const one of curves) one.label = drawn.find(({ pen }) => pen === one.pen)?.trend.name;
      show({ range: [0, process.end_hours], data: Object.fromEntries(drawn.map(({ pen, trend }) => [pen, curve(trend, variable.name)])) });
    }
  }

  const refresh = poll(async () => {
    process ??= await get(`${path}/process`);
    const { total, batches: latest } = await get(`${path}/batches`);
    if (signal.aborted) return;
    const all = latest.map((batch, i) => ({ ...batch, number: total - latest.length + i + 1 }));
    const complete = all.filter(batch => known(batch.profit));
    if (!chosen) all.slice(-FIRST_OVERLAID).reverse().forEach((batch, i) => (slots[i] = batch.id));
    overlays ??= overlayCharts();
    patch(list, all.length ? table(columns, all.toReversed(), batch => ({ 'data-key': batch.id })) : note('This reactor has had no batch yet.'));
    profit.show({
      range: [(all[0]?.number ?? 1) - 0.5, Math.max(total, 1) + 0.5],
      data: { profit: [complete.map(batch => batch.number), complete.map(batch => batch.profit)] },
      figure: complete.length > 0 && [h('small', null, 'latest'), number(complete.at(-1).profit)],
    });
    await overlay(all);
  }, 5, signal);

  return h('div', { class: 'stack' },
    h('h1', { class: 'visually-hidden' }, `Batches of ${name}`),
    h('div', { class: 'halves' }, panel('Batches', null, list), panel('Batch to batch', null, profit.element)),
    panel('Overlay', key, grid));
}
