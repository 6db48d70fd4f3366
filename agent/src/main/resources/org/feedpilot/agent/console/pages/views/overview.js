// All reactors, those that need a person first. It draws one page of them, however many there are.
import { age, capital, count, number, quantity, signed, unitOf, withUnit } from '../parts/format.js';
import { note, panel, table } from '../parts/layout.js';
import { againstPlan, mark, markTitle, modeBadge, newBadge, progress } from '../parts/marks.js';
import { get } from '../shell/api.js';
import { poll } from '../shell/polling.js';
import { h, patch } from '../shell/dom.js';
import { session } from '../shell/session.js';
import { fleetPanel, fleetProblems, isElsewhere, memberCell } from './fleet.js';
import { adviceTime, feedDetail, feedName, feedValue, nextDecision, underWay } from './glance.js';

const PAGE = 50;
const RANK = { high: 3, medium: 2, low: 1 };
const urgency = ({ worst_alarm: alarm, advice }) => 2 * (alarm ? RANK[alarm.priority] + (alarm.active ? 3 : 0) : 0) + (advice ? 1 : 0);
const inMode = mode => reactor => reactor.mode === mode;
const GROUPS = {
  Reactors: () => true,
  'In alarm': reactor => reactor.worst_alarm?.active,
  'Advice waits': reactor => reactor.advice,
  Automatic: inMode('automatic'),
  Advisory: inMode('advisory'),
  Manual: inMode('manual'),
  Fallback: inMode('fallback'),
};

const modeCell = ({ mode, by_hand, data_age_seconds: seconds }) =>
  by_hand ? h('span', { class: 'badge advisory' }, 'By hand') : [modeBadge(mode), h('small', null, seconds === null ? 'No data' : `Data ${age(seconds)} old`)];

const feedCell = ({ batch }) =>
  underWay(batch) && batch.feeds.map(feed => h('div', null, feedName(feed, batch.feeds), feedValue(feed), h('small', null, feedDetail(feed))));

const adviceCell = ({ advice, batch }) =>
  advice && [
    newBadge(),
    batch.feeds.filter(({ name }) => name in advice.values).map(({ name, unit }) => h('div', null, `${name} ${withUnit(advice.values[name], unit)}`)),
    h('small', null, adviceTime({ advice, batch })),
  ];

const batchCell = ({ batch, operator_starts }) =>
  batch
    ? [
        h('div', { class: 'split' }, h('span', null, number(batch.hours, 1), unitOf(`of ${batch.end_hours} h`)), h('small', null, capital(batch.state))),
        progress(batch.hours / batch.end_hours),
        underWay(batch) && h('small', null, nextDecision(batch, operator_starts)),
      ]
    : h('small', null, 'No batch');

const forecastCell = ({ forecast }) =>
  forecast && [
    h('div', null, quantity(forecast.harvest.mean, `${forecast.unit} ${forecast.variable}`)),
    h('div', { class: 'beside' }, againstPlan(forecast), h('small', null, `${signed(100 * (forecast.harvest.mean - forecast.on_plan) / Math.abs(forecast.on_plan), 0)}%`)),
  ];

const alarmCell = ({ worst_alarm: alarm, alarm_count }) =>
  alarm
    ? h('div', { class: 'beside' }, mark(alarm.priority, alarm.active), h('span', null, alarm.text,
        h('small', null, [!alarm.active && 'Cleared', !alarm.acknowledged && 'Unacknowledged', alarm_count > 1 && `${alarm_count - 1} more`].filter(Boolean).join(' · '))))
    : h('small', null, 'None');

const COLUMNS = [
  ['Reactor', ({ name, process }) => [h('a', { href: `#/${encodeURIComponent(name)}/` }, name), h('small', null, process)], 'name'],
  ['Mode', modeCell],
  ['Feed', feedCell, 'across'],
  ['Advice', adviceCell, 'across'],
  ['Batch hour', batchCell, 'hour'],
  ['Harvest against plan', forecastCell],
  ['Worst alarm', alarmCell, 'alarm across'],
];

const [NAME_COLUMN, ...LIVE_COLUMNS] = COLUMNS;
const FLEET_COLUMNS = [
  NAME_COLUMN,
  ['Runs on', memberCell],
  ...LIVE_COLUMNS.map(([heading, cell, kind]) => [heading, reactor => !isElsewhere(reactor) && cell(reactor), kind]),
];

export function overview({ signal }) {
  const state = { reactors: null, group: 'Reactors', search: '', page: 0 };
  const counters = h('div', { class: 'counters', role: 'group', 'aria-label': 'Show' });
  const list = h('div');
  const problems = h('div', { class: 'slot' });
  const members = h('div', { class: 'slot' });
  const search = h('input', { type: 'search', placeholder: 'Find a reactor', 'aria-label': 'Find a reactor', oninput: () => set({ search: search.value.trim().toLowerCase(), page: 0 }) });

  function counter([group, belongs]) {
    const members = state.reactors.filter(belongs);
    const sign = members.length > 0 && { 'In alarm': members[0].worst_alarm?.priority, Fallback: 'medium' }[group];
    return h('button', { 'aria-pressed': String(group === state.group), onclick: () => set({ group, page: 0 }) },
      h('span', { class: 'label' }, group), h('span', { class: `big ${members.length ? '' : 'none'}` }, members.length.toLocaleString('en'), sign && mark(sign)));
  }

  function set(changes) {
    Object.assign(state, changes);
    if (!state.reactors || signal.aborted) return;
    const found = state.reactors.filter(GROUPS[state.group]).filter(({ name, process }) => `${name} ${process}`.toLowerCase().includes(state.search));
    const pages = Math.ceil(found.length / PAGE);
    const page = Math.max(0, Math.min(state.page, pages - 1));
    const turn = (label, to) => h('button', { disabled: to < 0 || to >= pages, onclick: () => set({ page: to }) }, label);
    markTitle(state.reactors.some(GROUPS['Advice waits']));
    patch(counters, Object.entries(GROUPS).map(counter));
    patch(list,
      found.length
        ? table(session.fleet ? FLEET_COLUMNS : COLUMNS, found.slice(page * PAGE, (page + 1) * PAGE), ({ name, worst_alarm: alarm }) => ({ 'data-key': name, class: alarm?.active && `alarmed ${alarm.priority}` }))
        : note('No reactor matches.'),
      pages > 1 && h('footer', null, h('small', null, `Page ${page + 1} of ${pages} · ${count(found.length, 'reactor')}`), turn('Previous', page - 1), turn('Next', page + 1)));
  }

  poll(async () => {
    const [{ reactors }, fleet] = await Promise.all([get('reactors', { seconds: 5 }), session.fleet && get('fleet', { seconds: 5 })]);
    set({ reactors: reactors.sort((a, b) => urgency(b) - urgency(a) || isElsewhere(a) - isElsewhere(b)) });
    patch(problems, fleet && fleetProblems(fleet));
    patch(members, fleet && fleetPanel(fleet));
  }, 2, signal);
  return h('div', { class: 'stack' }, h('h1', { class: 'visually-hidden' }, 'Overview'), problems, counters, members, panel('Reactors', search, list));
}
