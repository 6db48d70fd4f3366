// What happened on a reactor, who did it and why, from the journal.
import { date } from '../parts/format.js';
import { note, panel, table } from '../parts/layout.js';
import { get } from '../shell/api.js';
import { poll } from '../shell/polling.js';
import { h, patch } from '../shell/dom.js';

const MOST = 200;
const COLUMNS = [
  ['Time', event => date(event.time), 'brief'],
  ['Batch', event => event.batch, 'brief'],
  ['Event', event => [event.text, event.who && h('small', null, h('b', null, event.who), ': ', event.reason)], 'rest'],
];

export function events({ name, path, signal }) {
  const list = h('div');
  poll(async () => {
    const { events: latest } = await get(`${path}/events?limit=${MOST}`);
    patch(list, latest.length ? table(COLUMNS, latest) : note('Nothing has happened yet.'));
  }, 3, signal);
  return h('div', null, h('h1', { class: 'visually-hidden' }, `Events of ${name}`), panel('Events', h('small', null, `the latest ${MOST} at most, newest first`), list));
}
