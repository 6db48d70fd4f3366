// Starts a reactor that follows the policy, and leads to its console.
import { panel } from '../../pages/parts/layout.js';
import { h } from '../../pages/shell/dom.js';
import { button, heading, refusalLine } from '../parts.js';
import { act, bench } from '../state.js';
import { advice } from './verdict.js';

function choice(kind, title, text, start, unavailable) {
  const { link, older_policy, under_way } = bench.reactors[kind];
  const remark = link && older_policy && (under_way ? 'The batch under way keeps the policy that it began with.' : 'It still has the earlier policy.');
  const refusal = refusalLine();
  const launch = (label, id) => button(label, { id, class: !link && 'primary', disabled: Boolean(unavailable), onclick: () => act(refusal, `reactors/${kind}`) });
  return panel(title, link && h('span', { class: 'badge' }, 'Running'),
    h('p', null, text), (unavailable || remark) && h('p', { class: 'about' }, unavailable || remark), refusal,
    h('footer', null, link
      ? [kind === 'twin' && launch('Start over', 'restart'), older_policy && !under_way && launch('Give it the new policy', 'renew'),
        h('a', { id: kind, class: 'button primary', href: link, target: '_blank' }, kind === 'twin' ? 'Watch the twin' : 'Open the console')]
      : launch(start, kind)));
}

export const run = () => [
  heading('Run the policy', 'Each opens the operator’s console in a new tab. It works for as long as the workbench runs.'),
  !(bench.verdict.usable && bench.verdict.current) && advice(bench.verdict),
  h('div', { class: 'sides' },
    choice('hand', 'By hand, on your reactor',
      'It needs no connection to the reactor. Start a batch, type in each sample’s results, and confirm what you gave. The record is kept, so you can stop the workbench and carry on later.',
      bench.reactors.hand.used ? 'Carry on by hand' : 'Run by hand'),
    choice('twin', 'On a simulated twin',
      'The policy feeds one simulated batch of your culture, in a few minutes. The twin shares the model’s errors, so it is practice and no proof.',
      'Start the twin', !bench.verdict.twin && 'A twin needs to know what is in the feed. Say so under Culture, and train again.')),
];
