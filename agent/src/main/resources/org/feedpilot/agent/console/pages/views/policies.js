// A reactor's policies: which one the next batch gets, and whether another deserves its place.
import { capital, count, date } from '../parts/format.js';
import { note, panel, table } from '../parts/layout.js';
import { get } from '../shell/api.js';
import { change, changeButton } from '../shell/change.js';
import { poll } from '../shell/contact.js';
import { h, patch } from '../shell/dom.js';
import { comparison } from './comparison.js';

const LATER = 'A batch under way keeps its policy.';

export function policies({ name, path, signal }) {
  const list = h('div');
  const compared = comparison(path, signal);
  let state, chosen;

  const promote = version => change({
    title: `Promote ${version} on ${name}`,
    describe: () => `From its next batch, ${name} runs ${version} in place of ${state.active ?? 'the recipe'}. ${LATER}`,
    path: `${path}/promote`,
    body: () => ({ version }),
  });
  const rollBack = () => change({
    title: `Roll back on ${name}`,
    describe: () => `From its next batch, ${name} returns from ${state.active} to ${state.rollback_to}. ${LATER}`,
    path: `${path}/rollback`,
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
    ['Learnt from', policy => [count(policy.batches, 'batch', 'batches'), h('small', null, policy.method)]],
    ['Origin', policy => policy.origin, 'wide'],
    ['', ({ version }) => version !== state.active && [
      h('button', { class: 'small', 'aria-label': `Compare ${version}`, onclick: () => choose(version) }, 'Compare'),
      changeButton('Promote', () => promote(version), { class: 'small', 'aria-label': `Promote ${version}` }),
    ], 'buttons'],
  ];

  function draw() {
    const others = state.versions.filter(({ version }) => version !== state.active);
    const shown = others.find(({ version }) => version === chosen) ?? others.findLast(({ status }) => status === 'candidate');
    patch(list, panel('Policies',
      [
        h('small', { role: 'status' }, state.refit.text),
        h('div', { class: 'beside' },
          changeButton('Refit now', refit, { disabled: state.refit.running }),
          changeButton('Roll back', rollBack, { disabled: !state.rollback_to })),
      ],
      state.versions.length
        ? h('div', { class: 'scroll' }, table(columns, state.versions.toReversed(), ({ version }) => ({ 'data-key': version, class: version === shown?.version && 'chosen' })))
        : note('This reactor has no policy yet, and follows its recipe.')));
    compared.show(shown, state.active);
  }

  poll(async () => {
    state = await get(`${path}/policies`);
    if (!signal.aborted) draw();
  }, 2, signal);

  return h('div', { class: 'stack' }, h('h1', { class: 'unseen' }, `Policies of ${name}`), list, compared.element);
}
