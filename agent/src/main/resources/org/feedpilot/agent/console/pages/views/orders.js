// The dialogs by which an operator commands a reactor.
import { labelled, numberField, numbersOf, radioFields, selectField, textField } from '../parts/fields.js';
import { capital, decimalsFor, hours, known, withUnit } from '../parts/format.js';
import { MODES } from '../parts/marks.js';
import { change } from '../shell/change.js';
import { h } from '../shell/dom.js';

const OUTCOMES = [
  ['complete', 'Complete', 'It was harvested. Refits will learn from it.'],
  ['aborted', 'Aborted', 'It failed or was given up. Refits will leave it out.'],
];

/** live() gives the reactor as last polled. */
export function orders(path, { actions }, live) {
  const pumped = actions.filter(action => !action.by_hand);
  const rates = pumped.filter(action => !action.dose);
  const ask = (route, title, options) => change({ title: `${title} on ${live().name}`, path: `${path}/${route}`, ...options });

  const mode = () =>
    ask('mode', 'Change mode', {
      describe: () => `The mode is now ${live().mode}. Every setpoint passes the guard, in any mode.`,
      fields: radioFields('Mode', 'mode', Object.entries(MODES).map(([value, meaning]) => [value, capital(value), meaning]), live().mode),
      body: values => ({ mode: values.mode }),
    });

  function accept() {
    let seen;
    const advised = ({ name, unit }) => `${name} ${withUnit(seen.actions[name].recommended, unit)}`;
    ask('accept', 'Accept advice', {
      describe() {
        seen = live().decision ?? seen;
        return ['Send ', h('strong', null, pumped.map(advised).join(', ')), `, as advised at ${hours(seen.hours)}.`];
      },
      body: () => ({ sequence: seen.sequence }),
    });
  }

  function inForce({ name, min, max }) {
    const value = live().batch.sent[name] ?? live().batch.applied[name];
    return known(value) && Math.min(max, Math.max(min, Number(value.toFixed(decimalsFor(value)))));
  }

  const feed = () =>
    ask('feed', 'Set feed', {
      describe: () => 'The reactor goes to manual mode and holds what you enter, within the guard’s limits.',
      fields: rates.map((action, i) =>
        numberField(`${action.name}, ${action.min} to ${action.max} ${action.unit}`, { name: `action${i}`, min: action.min, max: action.max, value: inForce(action) })),
      body: values => ({ values: numbersOf(values, 'action', rates) }),
    });

  const counted = ({ name }) => `${name} ${withUnit(live().batch.fed[name], '')}, at most ${withUnit(live().batch.fed_at_most[name], '')}`;

  const total = () =>
    ask('total', 'Correct total', {
      describe: () => `Counted so far: ${rates.map(counted).join('; ')}. The guard goes by the most. Enter what the batch has really had, as from the bottle’s weight.`,
      fields: [
        selectField('Action', rates.map(({ name, total_unit }) => [name, labelled(name, total_unit)]), { name: 'action' }),
        numberField('Total so far', { name: 'total', min: 0 }),
      ],
      body: values => ({ values: { [values.action]: Number(values.total) } }),
    });

  const acknowledge = alarm => ask('acknowledge', 'Acknowledge alarm', { describe: () => alarm.text, body: () => ({ alarm: alarm.id }) });

  const start = () =>
    ask('start', 'Start batch', {
      describe: () => 'The agent keeps its time from now on, also across a restart.',
      fields: [textField('Batch name', { name: 'batch' }), numberField('Hours since inoculation', { name: 'hours', min: 0, value: 0 })],
      reason: 'Inoculated',
      body: values => ({ batch: values.batch.trim(), hours: Number(values.hours) }),
    });

  const end = () =>
    ask('end', 'End batch', {
      describe: () => `${live().batch.name} ends at ${hours(live().batch.hours)}, and cannot be resumed. You can still enter its last assays.`,
      fields: radioFields('Outcome', 'outcome', OUTCOMES),
      body: values => ({ outcome: values.outcome }),
    });

  const clock = () =>
    ask('clock', 'Set batch time', {
      describe: () => `The agent has counted ${hours(live().batch.hours)}. Its clock can only be set forward.`,
      fields: numberField('Hours since inoculation', { name: 'hours', min: 0 }),
      body: values => ({ hours: Number(values.hours) }),
    });

  return { mode, accept, feed: rates.length > 0 && feed, total: rates.length > 0 && total, acknowledge, start, end, clock };
}
