// Trains a policy, and says whether to use it.
import { count } from '../../pages/parts/format.js';
import { panel } from '../../pages/parts/layout.js';
import { mark } from '../../pages/parts/marks.js';
import { h } from '../../pages/shell/dom.js';
import { bullets, busy, button, heading, jobPanel, onward, refusalLine } from '../parts.js';
import { act, bench } from '../state.js';

/** The advice on the policy. It has a colour only if the model failed its check. */
export function advice({ advice: text, validation, current }, ...more) {
  const failed = validation === 'failed';
  return h('section', { class: `panel verdict ${failed ? 'alarmed medium' : ''}`, 'aria-label': 'Verdict' },
    h('p', { class: 'lead' }, failed && mark('medium'), text),
    !current && h('p', null, 'The files or the description have changed since this policy was trained. Train again to use them.'),
    more);
}

function result(assessment) {
  const { gain, against, support, batches, report } = assessment;
  const side = (title, items) => panel(title, null, items.length ? bullets(items) : h('p', { class: 'about' }, 'Nothing was found.'));
  return [
    advice(assessment, h('p', { class: 'about' }, gain && `${gain} That holds only if the model is right. `,
      `It was learnt from ${count(batches, 'batch', 'batches')}`, bench.own ? '.' : ', and “the recipe” is their average feed.')),
    h('div', { class: 'sides' }, side('What speaks against it', against), side('What speaks for it', support)),
    report && h('p', { class: 'about' }, h('a', { href: 'report.html', target: '_blank' }, 'The full report'), ' shows the planned feed, what was learnt about the culture, and each check.'),
  ];
}

export function verdict(signal) {
  const refusal = refusalLine();
  const trained = bench.verdict;
  const train = (label, primary) => (bench.described
    ? button(label, { id: 'train-button', class: primary && 'primary', disabled: busy(), onclick: () => act(refusal, 'train') })
    : onward('culture', 'Describe the culture again'));
  const training = busy() && bench.job.command === 'train';
  return [
    heading('Should you use the policy?', 'Feedpilot learns the culture from your batches and finds the best way to feed it. It then tests itself on each batch, as if it had never seen that one.'),
    jobPanel('train', 'Training', signal),
    !training && (trained
      ? [result(trained), refusal, h('footer', null, train('Train again', !trained.current), onward('what-if', 'Try other feeds'))]
      : [h('section', { class: 'panel empty' }, h('p', null, `Ready to learn from ${count(bench.batches, 'batch', 'batches')}.`), train('Train', true)), refusal]),
  ];
}
