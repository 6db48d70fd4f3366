// The fields of a dialog.
import { h } from '../shell/dom.js';

export const labelled = (name, unit) => (unit ? `${name} (${unit})` : name);

export const numberField = (label, attributes) =>
  h('label', null, label, h('input', { type: 'number', step: 'any', required: true, ...attributes }));

export const textField = (label, attributes) =>
  h('label', null, label, h('input', { required: true, maxlength: 64, pattern: '.*\\S.*', autocomplete: 'off', ...attributes }));

/** Options are [value, text]. */
export const selectField = (label, options, attributes) =>
  h('label', null, label, h('select', attributes, options.map(([value, text]) => h('option', { value: String(value) }, text))));

/** Options are [value, text, meaning]. */
export const radioFields = (label, name, options, chosen) =>
  h('fieldset', { 'aria-label': label }, options.map(([value, text, meaning]) =>
    h('label', { class: 'option' },
      h('input', { type: 'radio', name, value, required: true, checked: value === chosen }),
      h('span', null, text, h('small', null, meaning)))));

export const pair = (...fields) => h('div', { class: 'pair' }, fields);

/** The numbers of the fields named PREFIX0, PREFIX1 and so on, by their variables' names. Empty ones are left out. */
export const numbersOf = (form, prefix, variables) =>
  Object.fromEntries(variables.flatMap(({ name }, i) => (form[`${prefix}${i}`] ? [[name, Number(form[`${prefix}${i}`])]] : [])));
