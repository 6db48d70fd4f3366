// What an operator is to do now: advice that waits, a dose that is being pumped, or nothing until the next sample.
import { hours, known, quantity, withUnit } from '../parts/format.js';
import { detail } from '../parts/layout.js';
import { newBadge, progress } from '../parts/marks.js';
import { changeButton } from '../shell/change.js';
import { h } from '../shell/dom.js';
import { adviceTime, nextDecision, underWay } from './glance.js';

const bar = (label, { badge, headline, below, buttons }) =>
  h('section', { class: `panel task ${badge ? 'waiting' : ''}`, 'aria-label': label, 'data-key': label },
    h('div', null, h('p', { class: 'headline', 'aria-live': 'polite' }, badge, headline), below),
    buttons && h('footer', null, buttons));

function waiting(live, process, order) {
  const { advice, batch } = live;
  const advised = process.actions.filter(({ name }) => known(advice.values[name]));
  const stale = process.by_hand && !advice.sampled;
  const basis = !process.by_hand ? null
    : stale ? 'enter a sample first: until then this rests on the model alone'
    : `from the sample at ${hours(batch.last_sample_hours)}`;
  return bar('Advice', {
    badge: newBadge(),
    headline: advised.map(({ name, unit, dose }) =>
      h('span', null, dose ? `Give ${name} ` : `Set ${name} to `, h('b', null, quantity(advice.values[name], unit)))),
    below: detail(adviceTime(live), basis),
    buttons: [
      process.by_hand && changeButton('Enter sample', order.sample, { class: stale && 'primary' }),
      advised.some(action => action.by_hand) && changeButton(advised.some(action => action.dose) ? 'Confirm dose' : 'Confirm feed', order.confirm, { class: !stale && 'primary' }),
      advised.some(action => !action.by_hand) && changeButton('Accept advice', order.accept, { class: 'primary' }),
    ],
  });
}

const idle = (live, process, order) =>
  bar('Advice', {
    headline: 'Nothing to give now',
    below: detail(nextDecision(live.batch, process.operator_starts), known(live.batch.last_sample_hours) ? `last sample at ${hours(live.batch.last_sample_hours)}` : 'no sample yet'),
    buttons: changeButton('Enter sample', order.sample),
  });

const pumping = ({ name, unit, given, due }) =>
  bar(`Pumping ${name}`, {
    headline: h('span', null, `Pumping ${name} `, h('b', null, withUnit(given, '')), ` of ${withUnit(given + due, unit)}`),
    below: progress(given / (given + due)),
  });

const vacant = order =>
  bar('Advice', {
    headline: 'No batch is under way',
    below: detail('Start one when you inoculate. Its hours count from then.'),
    buttons: changeButton('Start batch', order.start, { class: 'primary' }),
  });

export function tasks(live, process, order) {
  if (!underWay(live.batch)) return process.operator_starts && vacant(order);
  return [
    live.batch.feeds.filter(feed => feed.pumping).map(pumping),
    live.advice ? waiting(live, process, order) : process.by_hand && idle(live, process, order),
  ];
}
