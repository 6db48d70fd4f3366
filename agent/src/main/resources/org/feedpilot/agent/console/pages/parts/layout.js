// The frames that every view uses.
import { h } from '../shell/dom.js';

export const panel = (title, aside, ...content) =>
  h('section', { class: 'panel', 'aria-label': title }, h('header', null, h('h2', null, title), aside), content);

export const note = (...text) => h('p', { class: 'note' }, text);

/** Columns are [heading, cell(row), class]. On a narrow screen each row folds into a card. */
export const table = (columns, rows, rowAttributes = () => null) =>
  h('table', { class: 'list' },
    h('thead', null, h('tr', null, columns.map(([heading, , kind]) => h('th', { scope: 'col', class: kind }, heading)))),
    h('tbody', null, rows.map(row =>
      h('tr', rowAttributes(row), columns.map(([heading, cell, kind]) => h('td', { class: kind, 'data-label': heading }, cell(row)))))));

/** One of a few choices, as a row of buttons. */
export const choices = (label, options, chosen, choose) =>
  h('div', { class: 'choices', role: 'group', 'aria-label': label },
    options.map(([value, text]) => h('button', { 'aria-pressed': String(value === chosen), onclick: () => choose(value) }, text)));

/** One figure of a strip, with a line of detail below it. */
export const tile = (label, aside, figure, below) =>
  h('section', { 'aria-label': label }, h('header', null, h('h2', { class: 'label' }, label), aside), h('p', { class: 'big' }, figure), below);

export const detail = (...parts) => note(parts.filter(Boolean).join(' · '));
