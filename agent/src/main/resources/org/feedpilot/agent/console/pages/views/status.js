// The top of a reactor's page: what an operator must see in five seconds.
import { age, capital, count, decimalsFor, hours, known, number, quantity, unitOf } from '../parts/format.js';
import { detail, tile } from '../parts/layout.js';
import { mark, MODES, progress } from '../parts/marks.js';
import { changeButton } from '../shell/change.js';
import { h } from '../shell/dom.js';
import { feedDetail, feedName, feedValue, nextDecision, underWay } from './glance.js';

/** The alarms that an order can cure, by id. Some plants never show that a batch has ended. */
const CURES = { 'clock:agent': ['Set batch time', 'clock'], end: ['End batch', 'end'] };

function feed({ batch }) {
  const feeds = batch?.feeds ?? [];
  const one = own => [h('p', { class: 'big' }, feedName(own, feeds), feedValue(own)), detail(feedDetail(own))];
  return h('section', { class: feeds.length > 1 ? 'feed several' : 'feed', 'aria-label': 'Feed' },
    h('header', null, h('h2', { class: 'label' }, feeds.length && feeds.every(own => own.dose) ? 'Last dose' : 'Feed')),
    feeds.length ? feeds.map(one) : h('p', { class: 'big' }, '–'));
}

function condition({ alarms, links, data_age_seconds }) {
  const active = alarms.filter(alarm => alarm.active);
  const names = Object.keys(links);
  const down = names.filter(link => !links[link]);
  const hasData = known(data_age_seconds);
  const calm = !names.length ? 'No alarm' : hasData && !down.length ? 'Normal' : 'Not known';
  return tile('Condition', null,
    active.length ? [count(active.length, 'alarm'), mark(active[0].priority)] : calm,
    names.length
      ? detail(hasData ? `Data ${age(data_age_seconds)} old` : 'No data yet', down.length ? `link down: ${down.join(', ')}` : `${names.length > 1 ? 'links' : 'link'} up`)
      : detail('No link to the reactor'));
}

function control({ mode, batch }, process, order) {
  if (process.by_hand) return tile('Control', null, 'By hand', detail('The agent advises', batch?.policy));
  const own = {
    automatic: batch && !batch.policy && 'The recipe sets the feed',
    advisory: underWay(batch) && batch.feeds.some(({ dose, set_by }) => !dose && set_by === 'operator') && 'Accepted advice stands',
  };
  return tile('Control', changeButton('Change mode', order.mode, { class: 'small' }),
    [capital(mode), mode === 'fallback' && mark('medium')],
    detail(own[mode] || MODES[mode], mode === 'fallback' ? process.fallback : mode === 'automatic' && batch?.policy));
}

function batchCell({ batch }, { stages, operator_starts }, order) {
  if (!batch) return tile('Batch', null, 'None', detail(operator_starts ? 'An operator starts one' : 'Waiting for the plant to begin one'));
  const stage = stages.length > 1 && (stages.find(({ end_hours }) => batch.hours < end_hours) ?? stages.at(-1)).name;
  return tile('Batch', operator_starts && underWay(batch) ? changeButton('End batch', order.end, { class: 'small' }) : progress(batch.hours / batch.end_hours),
    [number(batch.hours, 1), unitOf(`of ${batch.end_hours} h`)],
    [detail(batch.name, batch.state, stage), underWay(batch) && detail(nextDecision(batch, operator_starts))]);
}

function harvest({ forecast, batch }) {
  if (!forecast) {
    return tile('Forecast harvest', null, '–', detail(!underWay(batch) ? 'No batch is under way' : batch.policy ? 'Not ready yet' : 'A forecast needs a policy'));
  }
  const { harvest: { mean, low, high }, profit, unit, variable, best_harvest_hours: best } = forecast;
  const decimals = decimalsFor(mean);
  return tile('Forecast harvest', null, quantity(mean, `${unit} ${variable}`),
    detail(`Likely ${number(low, decimals)} to ${number(high, decimals)} ${unit}`, `profit\u00a0${number(profit.mean, decimalsFor(Math.max(Math.abs(profit.low), Math.abs(profit.high))))}`,
      known(best) && (best > batch.hours ? `going on pays until ${hours(best)}` : 'going on no longer pays')));
}

export const statusStrip = (live, process, order) =>
  h('div', { class: 'strip glance' }, feed(live), condition(live), control(live, process, order), batchCell(live, process, order), harvest(live));

export function unprotected({ unprotected: text }) {
  const [first, ...rest] = text?.split(/(?<=\.)/) ?? [];
  return text && h('section', { class: 'panel notice', 'aria-label': 'No watchdog' }, h('p', null, h('strong', null, first), rest));
}

export const alarmList = ({ alarms }, order) =>
  alarms.length > 0 && h('ul', { class: 'alarms', 'aria-label': 'Alarms', 'aria-live': 'polite' }, alarms.map(alarm =>
    h('li', { 'data-key': alarm.id, class: alarm.active && `alarmed ${alarm.priority}` },
      mark(alarm.priority, alarm.active),
      h('p', { class: alarm.active && !alarm.acknowledged && 'fresh' }, alarm.text),
      h('small', null, capital(alarm.priority), known(alarm.hours) && ` · raised at ${hours(alarm.hours)}`, !alarm.active && ' · cleared', alarm.acknowledged && ' · acknowledged'),
      alarm.active && Object.hasOwn(CURES, alarm.id) && changeButton(CURES[alarm.id][0], order[CURES[alarm.id][1]], { class: 'small' }),
      !alarm.acknowledged && changeButton('Acknowledge', () => order.acknowledge(alarm), { class: 'small' }))));
