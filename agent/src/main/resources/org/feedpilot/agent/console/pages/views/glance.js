// The words for a reactor's feed and its next decision, which the overview and the reactor's page share.
import { age, capital, hours, known, quantity, weekday, withUnit } from '../parts/format.js';
import { h } from '../shell/dom.js';

const SETTERS = { policy: 'the policy', recipe: 'the recipe', fallback: 'the fallback', plant: 'the plant', operator: 'an operator', pump: 'the pump' };

export const underWay = batch => ['running', 'held'].includes(batch?.state);

/** A rate in force, or the latest dose. */
export const feedValue = ({ value, unit, dose }) => (dose && !known(value) ? 'None yet' : quantity(value, unit));

function setter({ value, dose, hours: at, set_by, who }) {
  if (!known(value)) return !dose && 'not known';
  if (set_by === 'presumed') return 'presumed from the recipe';
  return dose ? `given at ${hours(at)} by ${who ?? SETTERS[set_by]}` : `set by ${who ?? SETTERS[set_by]}`;
}

/** Who set it, and its total. */
export const feedDetail = feed =>
  capital([setter(feed), known(feed.total) && `${withUnit(feed.total, feed.total_unit)} so far`].filter(Boolean).join(' · '));

/** The time of day can be told only if the batch's clock is the agent's own. */
export function nextDecision({ hours: now, next_decision_hours: next, end_hours: end }, ownClock) {
  if (!known(next)) return 'No more decisions';
  const seconds = 3600 * (next - now);
  return `${next < end ? 'Next decision' : 'The plan ends'} at ${hours(next)}, ${ownClock ? weekday(Date.now() + 1000 * seconds) : `in ${age(seconds)}`}`;
}

/** Whoever comes early gets a dose's advice before its time. */
export const adviceTime = ({ advice: { since_hours: since }, batch }) => `${since > batch.hours ? 'Due' : 'Advised'} at ${hours(since)}`;

/** A feed's name, where it is not the only one. */
export const feedName = ({ name }, feeds) => feeds.length > 1 && h('small', { class: 'feed-name' }, name);
