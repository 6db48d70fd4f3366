// The dialogs by which an operator enters, corrects and voids the entries of a batch's record.
import { labelled, numberField, numbersOf, pair, selectField, textField } from '../parts/fields.js';
import { exact, hours, withUnit } from '../parts/format.js';
import { change } from '../shell/change.js';
import { h } from '../shell/dom.js';

export const KINDS = { sample: 'Sample', dose: 'Dose', rate: 'Rate set', shot: 'Addition', liquid: 'Addition' };

/** live() gives the reactor as last polled. A dialog that is given an entry of the record corrects it. */
export function entries(path, { states, actions, vessel }, live) {
  const ask = (route, title, options) =>
    change({ title: `${title} on ${live().name}`, path: `${path}/${route}`, verifiable: true, ...options });
  const now = () => `Batch ${live().batch.name} is at ${hours(live().batch.hours)}.`;
  const CORRECTS = 'The estimate and the advice follow the correction. The journal keeps both entries.';

  /** The present is rounded down, so that it is never in the future. */
  const hourField = (label, old) =>
    numberField(`${label}, batch hours`, { name: 'hours', min: 0, value: old?.hours ?? Math.floor(1000 * live().batch.hours) / 1000 });
  const timed = (form, old) => ({ hours: Number(form.hours), replaces: old?.hours === Number(form.hours) ? undefined : old?.hours });

  function sample(old) {
    const assayed = states.filter(({ name, measured }) => measured || old?.assays[name] !== undefined);
    ask('sample', old ? 'Correct sample' : 'Enter sample', {
      describe: () => (old ? CORRECTS : `Leave out what was not measured. ${now()}`),
      fields: [
        pair(assayed.map(({ name, unit }, i) => numberField(labelled(name, unit), { name: `state${i}`, required: name in (old?.assays ?? {}), value: old?.assays[name] }))),
        pair(hourField('Drawn at', old),
          vessel && numberField(labelled('Volume drawn', vessel.unit), { name: 'volume', required: false, min: 0, value: old ? old.value : vessel.sample })),
      ],
      reason: !old && 'Routine sample',
      body: form => ({ values: numbersOf(form, 'state', assayed), volume: form.volume ? Number(form.volume) : undefined, ...timed(form, old) }),
    });
  }

  const assay = () =>
    ask('assay', 'Enter assay', {
      describe: () => `The result counts from when its sample was drawn. ${now()}`,
      fields: [
        selectField('Variable', states.map(({ name, unit }) => [name, labelled(name, unit)]), { name: 'variable' }),
        pair(numberField('Result', { name: 'value' }), numberField('Sample time, batch hours', { name: 'hours', min: 0 })),
      ],
      verifiable: 'always',
      body: form => ({ variable: form.variable, value: Number(form.value), hours: Number(form.hours) }),
    });

  /** What was given by hand: these actions, with the values that the form starts from. */
  const given = (title, chosen, values, options, old) =>
    ask('given', title, {
      fields: pair(
        chosen.map(({ name, unit }, i) => numberField(labelled(name, unit), { name: `action${i}`, required: chosen.length === 1 || name in values, value: values[name] })),
        hourField('Given at', old)),
      body: form => ({ values: numbersOf(form, 'action', chosen), ...timed(form, old) }),
      ...options,
    });

  /** It also asks for the doses of which none is advised, so that one confirmation settles the decision. */
  function confirm() {
    const { advice: { values: waiting }, batch: { feeds: doses } } = live();
    const dosing = actions.some(({ name, dose, by_hand }) => dose && by_hand && name in waiting);
    const advised = actions.filter(({ name, by_hand }, a) => by_hand && (name in waiting || (dosing && doses[a].given === 0)));
    const values = Object.fromEntries(advised.map(({ name }) => [name, Number((waiting[name] ?? 0).toPrecision(3))]));
    const advice = advised.map(({ name, unit }) => `${name} ${withUnit(values[name], unit)}`).join(', ');
    given('Confirm the feed', advised, values, {
      describe: () => ['Advised: ', h('strong', null, advice), '. Change it to what was really given, or to 0 if you skipped it.'],
      reason: 'Routine feed',
    });
  }

  const byHand = actions.filter(action => action.dose || action.by_hand);
  const enterFeed = () =>
    given('Enter feed', byHand, {}, { describe: () => `A dose that was given, or a rate that was set by hand. ${now()}` });

  const feeds = actions.filter(action => action.feed && !action.dose);

  function addition(old) {
    const options = [...feeds.map(({ name, total_unit }, i) => [i, labelled(name, total_unit)]), ['other', labelled('Another liquid', vessel.unit)]];
    const substance = textField('Liquid', { name: 'substance', placeholder: 'antifoam', disabled: feeds.length > 0 });
    substance.hidden = feeds.length > 0;
    const onchange = ({ target }) => (substance.hidden = substance.lastChild.disabled = target.value !== 'other');
    const unit = old ? old.unit : !feeds.length && vessel.unit;
    ask('addition', old ? 'Correct addition' : 'Enter addition', {
      describe: () => (old ? CORRECTS : `Something added by hand, off the plan. ${now()}`),
      fields: [
        !old && [feeds.length > 0 && selectField('What', options, { name: 'what', onchange }), substance],
        pair(numberField(labelled(old?.name ?? 'Amount', unit), { name: 'amount', min: 0, value: old?.value }), hourField('Added at', old)),
      ],
      body(form) {
        const [action, size] = [old ? old.kind === 'shot' && old.name : feeds[form.what]?.name, Number(form.amount)];
        return { ...(action ? { action, amount: size } : { substance: old?.name ?? form.substance.trim(), volume: size }), ...timed(form, old) };
      },
    });
  }

  function correct(entry) {
    if (entry.kind === 'sample') return sample(entry);
    if (['shot', 'liquid'].includes(entry.kind)) return addition(entry);
    const action = actions.filter(({ name }) => name === entry.name);
    given(`Correct ${entry.kind}`, action, { [entry.name]: entry.value }, { describe: () => CORRECTS }, entry);
  }

  function voidEntry({ kind, name, value, assays, hours: at }) {
    const results = Object.entries(assays ?? {}).map(([variable, result], i) => [i, `Only ${variable} ${exact(result)}`]);
    const whole = kind === 'sample' ? { sample: true } : ['dose', 'rate'].includes(kind) ? { given: name } : { addition: name };
    ask('void', `Void ${KINDS[kind].toLowerCase()}`, {
      describe: () => [h('strong', null, kind === 'sample' ? 'The sample' : `${name} ${exact(value)}`, ` at ${hours(at)}`),
        '. Estimates, the profit and refits will do without it. The journal keeps both entries.'],
      fields: results.length > 0 && selectField('Void', [['all', 'The sample and all its assays'], ...results], { name: 'part' }),
      verifiable: false,
      body: ({ part = 'all' }) => ({ hours: at, ...(part === 'all' ? whole : { variable: Object.keys(assays)[part] }) }),
    });
  }

  return { sample: () => sample(), assay, confirm, enterFeed: byHand.length > 0 && enterFeed, addition: vessel && (() => addition()), correct, voidEntry };
}
