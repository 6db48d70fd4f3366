// One policy beside the active one: what it is expected to gain and risk, and what it would do.
import { chart, held } from '../parts/chart.js';
import { decimalsFor, number, percent, signed, unitOf } from '../parts/format.js';
import { detail, note, panel, tile } from '../parts/layout.js';
import { legend } from '../parts/pens.js';
import { get } from '../shell/api.js';
import { h, patch } from '../shell/dom.js';

/** The limit that is broken most often, and how often under each policy. */
function worstBreach({ challenger, active: other }, active) {
  const [name] = Object.keys(challenger).sort((a, b) => challenger[b] - challenger[a] || other[b] - other[a]);
  return name ? [[percent(challenger[name]), unitOf(name)], detail(`${active}: ${percent(other[name])}`)] : ['–', detail('The process has no limits')];
}

const ruleOutcome = ({ objections }) =>
  objections.length ? ['It would not be promoted automatically. ', objections.join(' ')] : 'It meets the promotion rule.';

function figures({ profit, gain, chance_worse, breaches, draws }, active) {
  const decimals = decimalsFor(Math.max(Math.abs(profit.challenger), Math.abs(profit.active)));
  return h('div', { class: 'strip' },
    tile('Expected profit', null, number(profit.challenger, decimals), detail(`${active}: ${number(profit.active, decimals)}`)),
    tile('Expected gain', null, signed(gain.mean, decimals), detail(`Likely ${signed(gain.low, decimals)} to ${signed(gain.high, decimals)}`)),
    tile('Chance of being worse', null, percent(chance_worse), detail(`Of ${draws} simulated batches`)),
    tile('Batches beyond a limit', null, ...worstBreach(breaches, active)));
}

function plans(result, version, active, signal) {
  const curves = steps => [{ key: 'active', pen: 'grey', label: active, steps }, { key: 'challenger', pen: 'solid', label: version, steps }];
  const charts = result.plans.filter(plan => plan.challenger || plan.active).map(({ name, unit, action, ...values }) => {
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
    const title = `${version} against ${active}`;
    patch(element, panel(title, null, note('Simulating both on the same batches…')));
    try {
      const result = await get(`${path}/policies/${encodeURIComponent(version)}/comparison`, { seconds: 180 });
      if (current.aborted) return;
      element.replaceChildren(
        panel(title, null, h('p', null, ruleOutcome(result)), notes.map(text => note(text))),
        figures(result, active),
        plans(result, version, active, current));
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
