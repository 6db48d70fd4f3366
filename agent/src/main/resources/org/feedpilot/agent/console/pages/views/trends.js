// The live charts of a reactor's actions and states, which share one span of hours.
import { chart, held } from '../parts/chart.js';
import { decimalsFor, known, number, quantity } from '../parts/format.js';
import { choices, panel } from '../parts/layout.js';
import { mark } from '../parts/marks.js';
import { legend } from '../parts/pens.js';
import { get } from '../shell/api.js';
import { changeButton } from '../shell/change.js';
import { poll } from '../shell/polling.js';
import { h, patch } from '../shell/dom.js';

const ACTION_CURVES = [
  { key: 'applied', pen: 'broad', label: 'Applied', steps: true },
  { key: 'plan', pen: 'faint', label: 'Plan', steps: true },
  { key: 'recommended', pen: 'dotted', label: 'Recommended', steps: true },
  { key: 'sent', pen: 'solid', label: 'Sent', steps: true },
];
const DOSE_CURVES = [
  { key: 'plan', pen: 'hollowBars', label: 'Planned dose' },
  { key: 'applied', pen: 'bars', label: 'Given' },
];
const STATE_CURVES = [
  { key: 'pastLow', pen: 'envelope' },
  { key: 'pastHigh', pen: 'envelope', label: 'Good past batches' },
  { key: 'readings', pen: 'dots', label: 'Reading' },
  { key: 'low', pen: 'edge' },
  { key: 'high', pen: 'edge', label: 'Likely range' },
  { key: 'plan', pen: 'faint', label: 'Plan' },
  { key: 'forecast', pen: 'dotted', label: 'Forecast' },
  { key: 'estimate', pen: 'solid', label: 'Estimate' },
  { key: 'assays', pen: 'hollowDots', label: 'Assay' },
];
const SIGNAL_CURVES = [{ key: 'readings', pen: 'dots', label: 'Reading' }];
const Z90 = 1.645;
const points = ({ hours, values }) => [hours, values];

function actionData({ name, dose }, trend, { batch, forecast }) {
  const own = trend?.actions[name];
  if (!own) return {};
  if (dose) return { applied: points(own.applied), plan: own.plan && [trend.grid_hours.slice(0, -1), own.plan] };
  // Beyond the present, the dotted line is what the policy is expected to recommend.
  const ahead = forecast?.hours.findIndex(time => time > batch.hours && time > trend.decision_hours.at(-1)) ?? -1;
  const [times, advice] = ahead > 0 ? [forecast.hours.slice(ahead), forecast.actions[name].slice(ahead)] : [[], []];
  return {
    applied: held(...points(own.applied), batch.hours),
    plan: own.plan && held(trend.grid_hours, own.plan),
    recommended: held([...trend.decision_hours, ...times], [...own.recommended, ...advice], batch.hours),
    sent: held(trend.decision_hours, own.sent, batch.hours),
  };
}

function bandData(name, band) {
  const own = band?.states[name];
  return own && { pastLow: [band.hours, own.low], pastHigh: [band.hours, own.high] };
}

/** A model that is learnt from batches alone knows nothing of a state that is never measured. */
const isUnmodelled = ({ name, measured }, trend) => !measured && trend?.states[name]?.plan === null;

function stateData(state, trend, { batch, forecast }) {
  const { name } = state;
  const own = trend?.states[name];
  if (!own) return {};
  if (isUnmodelled(state, trend)) return { assays: points(own.assays) };
  const newer = known(batch.estimate?.[name]) && batch.estimate_hours > trend.decision_hours.at(-1);
  const ahead = forecast?.states[name];
  const ofForecast = statistic => ahead && [forecast.hours, ahead[statistic]];
  return {
    readings: points(own.readings),
    assays: points(own.assays),
    plan: own.plan && [trend.grid_hours, own.plan],
    estimate: newer ? [[...trend.decision_hours, batch.estimate_hours], [...own.estimate, batch.estimate[name]]] : [trend.decision_hours, own.estimate],
    forecast: ofForecast('mean'),
    low: ofForecast('low'),
    high: ofForecast('high'),
  };
}

function actionFigure({ name, unit, dose }, { batch }) {
  const part = (label, value) => known(value) && [h('small', null, label), quantity(value, unit)];
  if (dose) return batch && part('so far', batch.fed[name]);
  return batch && [part('applied', batch.applied[name]), part('sent', batch.sent[name])];
}

function stateFigure({ name, unit, measured }, { batch, alarms }, trend) {
  if (isUnmodelled({ name, measured }, trend)) return h('small', null, 'not estimated');
  const alarm = alarms.find(({ id, active }) => active && id.endsWith(`:${name}`));
  const [estimate, sd] = [batch?.estimate?.[name], batch?.sd?.[name]];
  if (!known(estimate)) return [alarm && mark(alarm.priority), quantity(batch?.readings[name], unit)];
  // Digits go by the batch's whole range, so a state that has run out reads as zero.
  const decimals = decimalsFor(Math.max(Math.abs(estimate), ...(trend?.states[name]?.plan ?? []).map(Math.abs)));
  return [
    alarm && mark(alarm.priority),
    !measured && h('small', null, 'inferred'),
    number(estimate, decimals),
    h('span', { class: 'unit' }, ` ±\u00a0${number(Z90 * sd, decimals)}\u00a0${unit}`),
  ];
}

/** Fills the element, and returns a function that takes the reactor as last polled. */
export function trends(element, { path, process, signal }, order) {
  const end = process.end_hours;
  const spans = [end / 6, end / 30].map(length => Number(length.toPrecision(1)));
  const [spanChoice, assay, stateKey] = [h('div'), h('div'), h('div')];
  let live, trend, band;
  let span = 'all'; // or so many of the last hours, or [from, to]

  function range() {
    const now = live?.batch?.hours ?? 0;
    if (Array.isArray(span)) return span.map(time => Math.max(0, time));
    return span === 'all' ? [0, Math.max(end, now)] : [Math.max(0, now - span), Math.max(now, span) + span / 5];
  }

  function choose(chosen) {
    span = chosen;
    draw();
    fetchNow();
  }

  const make = (variable, curves, height) =>
    chart({ title: variable.name, unit: variable.unit, limits: variable.limits, curves, height, stages: process.stages, onZoom: choose, signal });
  const curvesOf = ({ dose, by_hand }) => (dose ? DOSE_CURVES : ACTION_CURVES.filter(({ key }) => !by_hand || key !== 'sent'));
  const actionCharts = process.actions.map(action => make(action, curvesOf(action), process.actions.length > 1 ? 160 : 210));
  const stateCharts = process.states.map(state => make(state, STATE_CURVES, 190));
  const signalCharts = process.measurements.map(measurement => make({ ...measurement, limits: [] }, SIGNAL_CURVES, 160));

  function draw() {
    const own = trend?.name === live.batch?.name ? trend : null;
    const common = { range: range(), now: live.batch?.hours };
    process.actions.forEach((action, a) => actionCharts[a].show({ ...common, data: actionData(action, own, live), figure: actionFigure(action, live) }));
    process.states.forEach((state, s) => stateCharts[s].show({ ...common, data: { ...bandData(state.name, band), ...stateData(state, own, live) }, figure: stateFigure(state, live, own) }));
    process.measurements.forEach(({ name, unit }, k) => {
      const log = own?.measurements[name];
      signalCharts[k].show({ ...common, data: log ? { readings: points(log) } : {}, figure: quantity(live.batch?.measurements[name], unit) });
    });
    patch(spanChoice, choices('Hours shown', [['all', 'Whole batch'], ...spans.map(length => [length, `Last ${length} h`])], span, choose));
    patch(stateKey, legend(STATE_CURVES.filter(({ pen }) => (pen !== 'envelope' || band?.batches.length) && (pen !== 'dots' || Object.keys(live.links).length))));
    patch(assay, !process.by_hand && changeButton('Enter assay', order.assay, { class: 'small', disabled: !live.batch }));
  }

  const fetchBand = poll(async () => {
    band = await get(`${path}/band`, { seconds: 60 });
    if (live && !signal.aborted) draw();
  }, 60, signal);

  const fetchNow = poll(async () => {
    if (!live?.decision) return;
    const [from, to] = range().map(time => time.toFixed(6));
    // A batch is in the journal a moment after it is on the page.
    trend = await get(`${path}/batches/latest?from=${from}&to=${to}`).catch(failure => (failure.status === 404 ? null : Promise.reject(failure)));
    if (!signal.aborted) draw();
  }, 2, signal);

  const grid = charts => h('div', { class: 'charts' }, charts.map(one => one.element));
  element.append(
    panel(process.by_hand ? 'Feeds' : 'Setpoints', [legend([...new Set(process.actions.flatMap(curvesOf))]), spanChoice], grid(actionCharts)),
    panel('States', [stateKey, assay], grid(stateCharts)));
  if (signalCharts.length) element.append(panel('Online signals', [], grid(signalCharts)));

  return next => {
    const decided = next.decision?.sequence !== live?.decision?.sequence;
    if (live && next.batch?.name !== live.batch?.name) fetchBand();
    live = next;
    draw();
    if (decided) fetchNow();
  };
}
