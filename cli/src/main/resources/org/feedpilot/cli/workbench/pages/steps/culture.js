// What no spreadsheet shows: the feed's contents, the prices and the limits.
import { panel } from '../../pages/parts/layout.js';
import { h } from '../../pages/shell/dom.js';
import { button, heading, numberField, numbersOf, onward, refusalLine } from '../parts.js';
import { act, bench } from '../state.js';

const SECTIONS = {
  contents: ['What is in the feed', 'With this, Feedpilot learns how your cells grow and what they use up. Leave empty what the feed does not hold. Check these well: a wrong one can go unnoticed.'],
  prices: ['What it is worth', 'The policy aims for the greatest profit: the product at harvest, less the costs. Use any currency.'],
  operation: ['How you run it', 'These start from your past batches. Give what your equipment can really do.'],
  limits: ['Limits', 'Levels that the policy is to keep the culture below. Leave empty where there is none.'],
};

function ownFile(refusal) {
  return [
    heading('Your culture', 'This folder has a process file of your own, process.yaml. The workbench uses it as it is.'),
    h('section', { class: 'panel empty' },
      h('p', null, 'You can describe the culture here instead. Your file is then moved to the folder .removed.'),
      button('Describe it here', { onclick: () => act(refusal, 'redraft') })),
    refusal,
    h('footer', null, onward('verdict', 'Go on to training')),
  ];
}

/** What the columns lack, and these questions need. */
function gaps() {
  const unitless = bench.columns.filter(({ part, unit }) => !unit && !['time', 'date', 'batch', 'unused'].includes(part)).map(({ column }) => column);
  return [
    unitless.length > 0 && `These columns have no unit: ${unitless.join(', ')}. Give them one first, so that the amounts add up.`,
    !bench.reading.cells && 'No column is marked as the cells. Until one is, Feedpilot cannot use what is in the feed, and learns far less.',
  ].filter(Boolean);
}

export function culture() {
  const refusal = refusalLine();
  if (bench.own) return ownFile(refusal);
  async function onsubmit(event) {
    event.preventDefault();
    if (await act(refusal, 'culture', numbersOf(event.target))) location.hash = '#/verdict';
  }
  const sections = Object.entries(SECTIONS).map(([key, [title, text]]) => {
    const questions = bench.questions.filter(question => question.section === key);
    return questions.length > 0 && panel(title, null, h('p', { class: 'about' }, text), h('div', { class: 'fields' }, questions.map(numberField)));
  });
  return [
    heading('Your culture', 'A few things that no spreadsheet shows.'),
    gaps().map(text => h('p', { class: 'panel' }, text, ' ', h('a', { href: '#/batches' }, 'Go to Batches'))),
    h('form', { onsubmit }, sections, refusal, h('footer', null, button('Save and go on', { class: 'primary' }))),
  ];
}
