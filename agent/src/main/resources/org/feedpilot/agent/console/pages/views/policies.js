// A reactor's policies: which one the next batch gets, and how the others compare with it.
import { capital, count, date } from '../parts/format.js';
import { note, panel, table } from '../parts/layout.js';
import { mark } from '../parts/marks.js';
import { get } from '../shell/api.js';
import { change, changeButton } from '../shell/change.js';
import { poll } from '../shell/polling.js';
import { h, patch } from '../shell/dom.js';
import { comparison } from './comparison.js';

const FAILURES = ['failed', 'timed_out', 'out_of_memory'];
const LATER = 'A batch under way keeps its policy.';

const origin = ({ origin: from, activated_by: who, activated_because: why }) =>
  from === 'refit' ? ['A refit', who && h('small', null, 'Made active by ', h('b', null, who), `: ${why}`)] : 'The agent file';

function activity({ waiting, phase, last_outcome, last_text }) {
  if (phase || waiting) return note(phase ? `Refitting: ${phase}…` : 'A refit is waiting for its turn.');
  return last_text && note(FAILURES.includes(last_outcome) && [mark('low'), ' '], `Last refit: ${last_text}`);
}

export function policies({ name, path, signal }) {
  const list = h('div');
  const compared = comparison(path, signal);
  let state, chosen;

  const promote = version => change({
    title: `Promote ${version} on ${name}`,
    describe: () => `From its next batch, ${name} runs ${version} in place of ${state.active}. ${LATER}`,
    path: `${path}/promote`,
    body: () => ({ version }),
  });
  const rollBack = version => change({
    title: `Roll back on ${name}`,
    describe: () => `From its next batch, ${name} returns from ${state.active} to ${version}. ${LATER}`,
    path: `${path}/rollback`,
    body: () => ({ version }),
  });
  const refit = () => change({
    title: `Refit ${name}`,
    describe: () => 'The agent learns again from its batches, beside control. The result is listed here.',
    path: `${path}/refit`,
  });

  function choose(version) {
    chosen = version;
    draw();
  }

  const columns = [
    ['Version', policy => [policy.version, h('small', null, date(policy.created))], 'name'],
    ['Status', ({ status }) => h('span', { class: `badge ${status}` }, capital(status))],
    ['Learnt from', policy => [count(policy.batches.length, 'batch', 'batches'), h('small', null, policy.method)]],
    ['Verdict of training', ({ verdict }) => (verdict ? h('small', null, verdict.text) : '–'), 'wide'],
    ['Origin', origin, 'across'],
    ['', ({ version }) => version !== state.active && [
      h('button', { class: 'small', 'aria-label': `Compare ${version}`, onclick: () => choose(version) }, 'Compare'),
      changeButton('Promote', () => promote(version), { class: 'small', 'aria-label': `Promote ${version}` }),
    ], 'buttons'],
  ];

  function draw() {
    const others = state.versions.filter(({ version }) => version !== state.active);
    const shown = others.find(({ version }) => version === chosen) ?? others.findLast(({ status }) => status === 'candidate');
    patch(list, panel('Policies',
      h('div', { class: 'beside' },
        changeButton('Refit now', refit, { disabled: Boolean(state.refit.phase) }),
          changeButton('Roll back', () => rollBack(state.rollback_to), { disabled: !state.rollback_to })),
      h('div', { class: 'scroll' }, table(columns, state.versions.toReversed(), ({ version }) => ({ 'data-key': version, class: version === shown?.version && 'chosen' }))),
      activity(state.refit)));
    compared.show(shown, state.active);
  }

  poll(async () => {
    state = await get(`${path}/policies`);
    if (!signal.aborted) draw();
  }, 2, signal);

  return h('div', { class: 'stack' }, h('h1', { class: 'visually-hidden' }, `Policies of ${name}`), list, compared.element);
}
