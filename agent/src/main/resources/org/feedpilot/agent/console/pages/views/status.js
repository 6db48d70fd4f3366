// The top of a reactor's page: what an operator must see in five seconds.
import { age, capital, count, decimalsFor, hours, known, number, quantity, unitOf } from '../parts/format.js';
import { detail, tile } from '../parts/layout.js';
import { mark, MODES, progress } from '../parts/marks.js';
import { changeButton } from '../shell/change.js';
import { h } from '../shell/dom.js';

export const underWay = batch => ['running', 'held'].includes(batch?.state);

function condition({ alarms, links, data_age_seconds }) {
  const active = alarms.filter(alarm => alarm.active);
  const down = Object.keys(links).filter(link => !links[link]);
  const hasData = known(data_age_seconds);
  return tile('Condition', null,
    active.length ? [count(active.length, 'alarm'), mark(active[0].priority)] : hasData && !down.length ? 'Normal' : 'Not known',
    detail(hasData ? `Data ${age(data_age_seconds)} old` : 'No data yet', down.length ? `link down: ${down.join(', ')}` : `${Object.keys(links).length > 1 ? 'links' : 'link'} up`));
}

function control({ mode, batch }, process, order) {
  const recipe = mode === 'automatic' && batch && !batch.policy;
  return tile('Control', changeButton('Change mode', order.mode, { class: 'small' }),
    [capital(mode), mode === 'fallback' && mark('medium')],
    detail(recipe ? 'The recipe sets the feed' : MODES[mode], mode === 'fallback' ? process.fallback : mode === 'automatic' && batch?.policy));
}

function batchCell({ batch }, { stages }) {
  if (!batch) return tile('Batch', null, 'None', detail('Waiting for the plant to begin one'));
  const stage = stages.length > 1 && (stages.find(({ end_hours }) => batch.hours < end_hours) ?? stages.at(-1)).name;
  return tile('Batch', progress(batch.hours / batch.end_hours),
    [number(batch.hours, 1), unitOf(`of ${batch.end_hours} h`)], detail(batch.name, batch.state, stage));
}

function harvest({ forecast, batch }) {
  if (!forecast) {
    return tile('Forecast harvest', null, '–', detail(!underWay(batch) ? 'No batch is under way' : batch.policy ? 'Not ready yet' : 'A forecast needs a policy'));
  }
  const { harvest: { mean, low, high }, profit, unit, variable } = forecast;
  const decimals = decimalsFor(mean);
  return tile('Forecast harvest', null, quantity(mean, `${unit} ${variable}`),
    detail(`90%: ${number(low, decimals)} to ${number(high, decimals)} ${unit}`, `profit ${number(profit.mean, decimalsFor(Math.max(Math.abs(profit.low), Math.abs(profit.high))))}`));
}

export const statusStrip = (live, process, order) =>
  h('div', { class: 'strip' }, condition(live), control(live, process, order), batchCell(live, process), harvest(live));

export const alarmList = ({ alarms }, order) =>
  alarms.length > 0 && h('ul', { class: 'alarms', 'aria-label': 'Alarms', 'aria-live': 'polite' }, alarms.map(alarm =>
    h('li', { 'data-key': alarm.id, class: alarm.active && `alarmed ${alarm.priority}` },
      mark(alarm.priority, alarm.active),
      h('p', { class: alarm.active && !alarm.acknowledged && 'fresh' }, alarm.text),
      h('small', null, capital(alarm.priority), known(alarm.hours) && ` · raised at ${hours(alarm.hours)}`, !alarm.active && ' · cleared', alarm.acknowledged && ' · acknowledged'),
      !alarm.acknowledged && changeButton('Acknowledge', () => order.acknowledge(alarm), { class: 'small' }))));
