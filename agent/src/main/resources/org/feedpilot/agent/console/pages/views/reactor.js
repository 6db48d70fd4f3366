// One reactor, live: its status, its trends and the reasons for its setpoints.
import { markTitle } from '../parts/marks.js';
import { get } from '../shell/api.js';
import { poll } from '../shell/polling.js';
import { h, patch } from '../shell/dom.js';
import { tasks } from './advice.js';
import { entries } from './entries.js';
import { elsewhere, isElsewhere } from './fleet.js';
import { orders } from './orders.js';
import { forecastReasons, setpointReasons } from './reasons.js';
import { alarmList, statusStrip, unprotected } from './status.js';
import { trends } from './trends.js';

export function reactor({ name, path, signal }) {
  const status = h('div', { class: 'stack' });
  const charts = h('div', { class: 'stack trends' });
  const reasons = h('div', { class: 'stack reasons' });
  const columns = h('div', { class: 'columns' }, reasons, charts);
  let process, live, order, showTrends;

  poll(async () => {
    [process, live] = await Promise.all([process ?? get(`${path}/process`), get(path, { seconds: 5 })]);
    if (signal.aborted) return;
    columns.hidden = isElsewhere(live);
    if (columns.hidden) return patch(status, elsewhere(live));
    order ??= { ...orders(path, process, () => live), ...entries(path, process, () => live) };
    showTrends ??= trends(charts, { path, process, signal }, order);
    patch(status, statusStrip(live, process, order), h('div', { class: 'stack slot' }, alarmList(live, order)), tasks(live, process, order), unprotected(process));
    markTitle(live.advice);
    patch(reasons, setpointReasons(live, process, order), forecastReasons(live));
    showTrends(live);
  }, 1, signal);

  return h('div', { class: 'stack' }, h('h1', { class: 'visually-hidden' }, name), status, columns);
}
