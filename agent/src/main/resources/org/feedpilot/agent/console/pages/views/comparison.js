// One policy beside the active one: what it is expected to gain and risk, and what it would do.
import { chart, held } from '../parts/chart.js';
import { decimalsFor, number, percent, signed } from '../parts/format.js';
import { detail, note, panel, tile } from '../parts/layout.js';
import { legend } from '../parts/pens.js';
import { get } from '../shell/api.js';
import { h, patch } from '../shell/dom.js';

function figures({ profit, gain, chance_worse, breaches, draws }, version, active) {
  const decimals = decimalsFor(Math.max(Math.abs(profit.challenger), Math.abs(profit.active)));
  return h('div', { class: 'strip' },
    tile('Expected profit', null, number(profit.challenger, decimals), detail(`${active}: ${number(profit.active, decimals)}`)),
    tile('Expected gain', null, signed(gain.mean, decimals), detail(`90%: ${signed(gain.low, decimals)} to ${signed(gain.high, decimals)}`)),
    tile('Chance of being worse', null, percent(chance_worse), detail(`${version} against ${active}, on ${draws} draws`)),
    tile('Batches beyond a limit', null, percent(breaches.challenger), detail(`${active}: ${percent(breaches.active)}`)));
}

function plans(result, version, active, signal) {
  const curves = steps => [{ key: 'active', pen: 'grey', label: active, steps }, { key: 'challenger', pen: 'firm', label: version, steps }];
  const charts = result.plans.map(({ name, unit, action, ...values }) => {
    const curve = key => values[key] && (action ? held(result.grid_hours, values[key]) : [result.grid_hours, values[key]]);
    const { element, show } = chart({ title: name, unit, curves: curves(action), height: 180, signal });
    show({ range: [0, result.grid_hours.at(-1)], data: { active: curve('active'), challenger: curve('challenger') } });
    return element;
  });
  return panel('Planned batch', legend(curves()), h('div', { class: 'charts' }, charts));
}

/** show() takes a policy of the list, or none, and the active version. */
export function comparison(path, signal) {
  const element = h('div', { class: 'stack' });
  let asked;
  let drawing = new AbortController();
  signal.addEventListener('abort', () => drawing.abort());

  async function show(policy, active) {
    const question = JSON.stringify([policy?.version, active]);
    if (question === asked) return;
    asked = question;
    drawing.abort();
    const { signal: current } = (drawing = new AbortController());
    element.replaceChildren();
    if (!policy) return;
    const { version, notes } = policy;
    const other = active ?? 'the recipe';
    const title = `${version} against ${other}`;
    patch(element, panel(title, null, note('Rehearsing both on the same simulated batches…')));
    try {
      const result = await get(`${path}/policies/${encodeURIComponent(version)}/comparison`, { seconds: 180 });
      if (current.aborted) return;
      element.replaceChildren(
        panel(title, null, h('p', null, result.verdict), notes.map(text => note(text))),
        figures(result, version, other),
        plans(result, version, other, current));
    } catch (failure) {
      const retry = () => {
        asked = null;
        show(policy, active);
      };
      if (!current.aborted) element.replaceChildren(panel(title, h('button', { onclick: retry }, 'Try again'), h('p', { class: 'refusal' }, failure.message)));
    }
  }
  return { element, show };
}
