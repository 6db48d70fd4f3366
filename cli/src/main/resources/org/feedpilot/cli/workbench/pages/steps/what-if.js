// Forecasts a batch under another feed or other prices, beside the recipe and the policy.
import { chart, held } from '../../pages/parts/chart.js';
import { decimalsFor, hours, number, quantity, signed } from '../../pages/parts/format.js';
import { note, panel, table } from '../../pages/parts/layout.js';
import { legend } from '../../pages/parts/pens.js';
import { h, patch } from '../../pages/shell/dom.js';
import { heading, numberField, numbersOf, onward, select, trouble } from '../parts.js';
import { send } from '../state.js';

const NAMES = { recipe: 'The recipe', policy: 'The policy', yours: 'Your feed' };
const CURVES = [
  { key: 'low', pen: 'edge' },
  { key: 'high', pen: 'edge', label: 'Likely range' },
  { key: 'recipe', pen: 'faint', label: NAMES.recipe },
  { key: 'policy', pen: 'grey', label: NAMES.policy },
  { key: 'yours', pen: 'solid', label: NAMES.yours },
];

function slider(action, [from, to], part) {
  const shown = h('output', { 'aria-hidden': 'true' }, '100%');
  const span = `${+from.toFixed(1)} to ${+to.toFixed(1)}\u00a0h`;
  const input = h('input', {
    type: 'range', min: 0, max: 200, step: 5, value: 100, 'data-action': action.name, 'data-part': part, 'aria-label': `${action.name} from ${span}, in percent`,
    oninput: () => patch(shown, `${input.value}%`),
  });
  return h('label', { class: 'slider' }, h('span', null, span), input, shown);
}

function outcomes({ outcomes: rows, product, actions }) {
  const digits = pick => decimalsFor(Math.max(...rows.map(row => Math.abs(pick(row).mean))));
  const ranged = (pick, unit) => row => {
    const { mean, low, high } = pick(row);
    return [h('b', null, quantity(mean, unit, digits(pick))), h('small', null, `likely ${number(low, digits(pick))} to ${number(high, digits(pick))}`)];
  };
  const profit = row => row.profit;
  const recipe = rows.find(row => row.key === 'recipe');
  return table([
    ['Fed by', row => NAMES[row.key], 'name'],
    [`Final ${product.name}`, ranged(row => row.harvest, product.unit), 'number'],
    ...actions.map(({ name, total_unit }, a) => [`Total ${name}`, row => quantity(row.totals[a], total_unit), 'number']),
    ...(rows.some(row => row.hours !== rows[0].hours) ? [['Harvest at', row => hours(row.hours), 'number']] : []),
    ['Profit', ranged(profit), 'number'],
    ...(recipe ? [['Gain', row => row !== recipe && signed(row.profit.mean - recipe.profit.mean, digits(profit)), 'number']] : []),
  ], rows.toReversed(), row => ({ 'data-key': row.key, class: row.key === 'yours' && 'chosen' }));
}

/** Builds the controls and the charts for the first answer, and returns what shows any answer. */
function layOut(place, first, ask, signal) {
  const [figures, warnings] = [h('div', { 'aria-live': 'polite' }), h('div', { class: 'stack' })];
  const make = (variable, curves) => chart({ title: variable.name, unit: variable.unit, limits: variable.limits, curves, height: 170, signal });
  const actionCharts = first.actions.map(action => (action.kind === 'dose'
    ? make({ ...action, unit: `${action.unit} a dose` }, [...CURVES.slice(2, -1), { ...CURVES.at(-1), pen: 'markedLine' }])
    : make(action, CURVES.slice(2).map(curve => ({ ...curve, steps: true })))));
  const stateCharts = first.states.map(state => make(state, CURVES));
  const bases = first.outcomes.filter(row => row.key !== 'yours').map(({ key }) => [key, key === 'policy' ? 'The policy’s plan' : NAMES[key]]);
  const base = select({}, bases, 'policy');
  const prices = h('form', { onsubmit: event => event.preventDefault() }, first.prices.map(numberField));
  const scales = () => Object.fromEntries(first.actions.map(({ name }) =>
    [name, [...feed.querySelectorAll('[type=range]')].filter(input => input.dataset.action === name).map(input => input.value / 100)]));
  const onchange = () => prices.reportValidity() && ask({ base: base.value, scales: scales(), prices: numbersOf(prices) });
  const feed = h('form', null, h('label', null, 'Start from', base),
    first.actions.map(action => h('fieldset', null, h('legend', null, action.name), first.parts.map((span, part) => slider(action, span, part)))));
  place.replaceChildren(h('div', { class: 'workings' },
    h('div', { class: 'stack', onchange },
      panel('Your feed', null, feed),
      first.prices.length > 0 && panel('Prices', null, prices, note('To plan for other prices, change them under Culture and train again.'))),
    h('div', { class: 'stack' },
      panel('Forecast', null, figures, note('Nine batches in ten are expected within a likely range. The policy corrects its plan as readings come in; the other two feeds are fixed. This quick forecast can differ a little from the verdict’s.')),
      warnings,
      panel('Through the batch', legend(CURVES), h('div', { class: 'charts' }, [...actionCharts, ...stateCharts].map(one => one.element))))));

  return answer => {
    const range = [0, answer.parts.at(-1)[1]];
    const each = (curves, shape) => Object.fromEntries(Object.entries(curves).map(([key, { times, values }]) => [key, shape(times, values)]));
    patch(figures, outcomes(answer));
    patch(warnings, answer.breaches.map(text => trouble(text)), answer.untried && h('p', { class: 'panel' }, answer.untried));
    warnings.hidden = !warnings.firstChild;
    answer.actions.forEach(({ curves, kind }, a) =>
      actionCharts[a].show({ range, data: each(curves, (times, values) => (kind === 'dose' ? [times.slice(0, -1), values] : held(times, values))) }));
    answer.states.forEach(({ curves }, s) => stateCharts[s].show({ range, data: each(curves, (times, values) => [times, values]) }));
  };
}

export function whatIf(signal) {
  const [place, failed] = [h('div', null, panel('Forecast', null, note('Forecasting…'))), h('div', { hidden: true })];
  let show, waiting, asking;

  /** One question at a time: of those that come meanwhile, only the last is asked. */
  async function ask(question) {
    waiting = question;
    if (asking) return;
    asking = true;
    while (waiting && !signal.aborted) {
      const next = waiting;
      waiting = null;
      try {
        const answer = await send('what-if', next);
        if (!signal.aborted) (show ??= layOut(place, answer, ask, signal))(answer);
        failed.hidden = true;
      } catch (failure) {
        failed.replaceChildren(trouble(failure.message));
        failed.hidden = false;
      }
    }
    asking = false;
  }

  ask({});
  return [
    heading('What if you fed differently?', 'Change the feed or a price, and see what the model expects. Nothing here changes the policy.'),
    failed,
    place,
    h('footer', null, onward('design', 'Plan the next batches')),
  ];
}
