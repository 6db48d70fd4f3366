// The dialogs by which an operator commands a reactor.
import { capital, decimalsFor, hours, known, withUnit } from '../parts/format.js';
import { MODES } from '../parts/marks.js';
import { change } from '../shell/change.js';
import { h } from '../shell/dom.js';

const numberField = (label, attributes) => h('label', null, label, h('input', { type: 'number', step: 'any', required: true, ...attributes }));

/** live() gives the reactor as last polled. */
export function orders(path, { states, actions }, live) {
  const ask = (route, title, options) => change({ title: `${title} on ${live().name}`, path: `${path}/${route}`, ...options });

  const mode = () =>
    ask('mode', 'Change mode', {
      describe: () => `The mode is now ${live().mode}. Every setpoint passes the guard, in any mode.`,
      fields: h('fieldset', { 'aria-label': 'Mode' }, Object.entries(MODES).map(([value, meaning]) =>
        h('label', { class: 'option' },
          h('input', { type: 'radio', name: 'mode', value, required: true, checked: value === live().mode }),
          h('span', null, capital(value), h('small', null, meaning))))),
      body: values => ({ mode: values.mode }),
    });

  function accept() {
    let seen;
    const advised = ({ name, unit }) => `${name} ${withUnit(seen.actions[name].recommended, unit)}`;
    ask('accept', 'Accept advice', {
      describe() {
        seen = live().decision ?? seen;
        return ['Send ', h('strong', null, actions.map(advised).join(', ')), `, as advised at ${hours(seen.hours)}.`];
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
      fields: actions.map((action, i) =>
        numberField(`${action.name}, ${action.min} to ${action.max} ${action.unit}`, { name: `action${i}`, min: action.min, max: action.max, value: inForce(action) })),
      body: values => ({ values: Object.fromEntries(actions.map(({ name }, i) => [name, Number(values[`action${i}`])])) }),
    });

  const assay = () =>
    ask('assay', 'Enter assay', {
      describe: () => `The result counts from when its sample was drawn. Batch ${live().batch.name} is now at ${hours(live().batch.hours)}.`,
      fields: [
        h('label', null, 'Variable', h('select', { name: 'variable' }, states.map(({ name, unit }) => h('option', { value: name }, unit ? `${name} (${unit})` : name)))),
        h('div', { class: 'pair' }, numberField('Result', { name: 'value' }), numberField('Sample time, batch hours', { name: 'hours', min: 0 })),
        h('label', { class: 'option' }, h('input', { type: 'checkbox', name: 'verified' }),
          h('span', null, 'Verified', h('small', null, 'It is right even if it is unlikely. A verified volume overrides the gauge.'))),
      ],
      body: values => ({ variable: values.variable, value: Number(values.value), hours: Number(values.hours), verified: 'verified' in values }),
    });

  function voidAssay() {
    const assays = [...live().batch.assays].reverse();
    ask('void', 'Void assay', {
      describe: () => 'Estimates, the profit and refits will do without it. The journal keeps both entries.',
      fields: h('label', null, 'Assay', h('select', { name: 'assay', required: true }, assays.map((it, i) => h('option', { value: String(i) }, `${it.variable} ${it.value} at ${hours(it.hours)}`)))),
      body: values => ({ variable: assays[values.assay].variable, hours: assays[values.assay].hours }),
    });
  }

  const counted = ({ name }) => `${name} ${withUnit(live().batch.fed[name], '')}, at most ${withUnit(live().batch.fed_at_most[name], '')}`;

  const total = () =>
    ask('total', 'Correct total', {
      describe: () => `Counted so far: ${actions.map(counted).join('; ')}. The guard goes by the most. Enter what the batch has really had, as from the bottle’s weight.`,
      fields: [
        h('label', null, 'Action', h('select', { name: 'action' }, actions.map(({ name, unit }) => h('option', { value: name }, `${name} (${unit} × h)`)))),
        numberField('Total so far', { name: 'total', min: 0 }),
      ],
      body: values => ({ values: { [values.action]: Number(values.total) } }),
    });

  const acknowledge = alarm => ask('acknowledge', 'Acknowledge alarm', { describe: () => alarm.text, body: () => ({ alarm: alarm.id }) });

  return { mode, accept, feed, assay, voidAssay, total, acknowledge };
}
