// Shows the step that the address names, or else the one that is next to do.
import { mark } from '../pages/parts/marks.js';
import { h, patch } from '../pages/shell/dom.js';
import { takeLinkToken } from '../pages/shell/session.js';
import { bench, refresh } from './state.js';
import { batches } from './steps/batches.js';
import { culture } from './steps/culture.js';
import { design } from './steps/design.js';
import { files } from './steps/files.js';
import { run } from './steps/run.js';
import { verdict } from './steps/verdict.js';
import { whatIf } from './steps/what-if.js';

/** What a step may need, in the order that it comes about: [is it there, the step that makes it, what to do]. */
const NEEDS = [
  [() => bench.files.length || bench.own, 'files', 'Add your batches’ files first.'],
  [() => !bench.problem, 'batches', 'First settle how the files are read.'],
  [() => bench.described, 'culture', 'First say what is in the feed, and what a batch is worth.'],
  [() => bench.verdict, 'verdict', 'Train a policy first.'],
];
/** Each has a title, a view, and the number of those needs that it has. */
const STEPS = {
  files: ['Files', files, 0],
  batches: ['Batches', batches, 1],
  culture: ['Culture', culture, 2],
  verdict: ['Verdict', verdict, 3],
  'what-if': ['What if', whatIf, 4],
  design: ['Next batches', design, 3],
  run: ['Run', run, 4],
};
const main = document.getElementById('view');
let viewLifetime = new AbortController();

const firstUnmet = count => NEEDS.slice(0, count).find(([met]) => !met());

function route() {
  const key = location.hash.slice(2);
  if (Object.hasOwn(STEPS, key)) return key;
  const next = bench.reactors.hand.used ? 'run' : firstUnmet()?.[1] ?? 'verdict';
  history.replaceState(null, '', `#/${next === 'culture' ? 'batches' : next}`);
  return route();
}

const notYet = (title, [, step, text]) =>
  [h('h1', null, title), h('section', { class: 'panel empty' }, h('p', null, text), h('a', { class: 'button', href: `#/${step}` }, `Go to ${STEPS[step][0]}`))];

/** Draws the step afresh. The control that had the focus gets it back. */
function show() {
  viewLifetime.abort();
  viewLifetime = new AbortController();
  const key = route();
  const [title, view, needs] = STEPS[key];
  const focused = document.activeElement;
  // What was trained, and a batch under way, stay within reach while the files are changed.
  const unmet = !(bench.verdict && ['verdict', 'what-if', 'run'].includes(key)) && firstUnmet(needs);
  document.title = `${title} · Feedpilot workbench`;
  patch(document.getElementById('tabs'), Object.entries(STEPS).map(([step, [label]], i) =>
    h('a', { href: `#/${step}`, 'aria-current': step === key && 'page' }, h('span', { class: 'step', 'aria-hidden': 'true' }, i + 1), label)));
  main.replaceChildren(h('div', { class: 'stack' },
    !bench.operator && h('p', { class: 'panel' }, 'You can look, but change nothing. To make changes, open the link that the workbench printed when it started.'),
    unmet ? notYet(title, unmet) : view(viewLifetime.signal)));
  if (!focused.isConnected) (document.getElementById(focused.id) ?? main).focus({ preventScroll: true });
}

function showFailure({ detail }) {
  patch(document.getElementById('banner'), detail && h('p', null, mark('high'), detail));
}

document.addEventListener('refreshed', show);
document.addEventListener('contact', showFailure);
addEventListener('hashchange', async () => {
  takeLinkToken();
  await refresh();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
});
// A file that is dropped beside its target must not replace the page.
for (const type of ['dragover', 'drop']) addEventListener(type, event => event.preventDefault());
takeLinkToken();
refresh();
