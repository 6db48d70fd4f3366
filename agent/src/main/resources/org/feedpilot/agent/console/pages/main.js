// Shows the view that the address names: #/, #/REACTOR, #/REACTOR/TAB or #/REACTOR/TAB/ITEM.
import { get } from './shell/api.js';
import { watchConnection } from './shell/polling.js';
import { h, patch } from './shell/dom.js';
import { session, signInForm, takeLinkToken } from './shell/session.js';
import { batches } from './views/batches.js';
import { events } from './views/events.js';
import { overview } from './views/overview.js';
import { policies } from './views/policies.js';
import { reactor } from './views/reactor.js';
import { record } from './views/record.js';

const TABS = { '': ['Live', reactor], record: ['Record', record], batches: ['Batches', batches], policies: ['Policies', policies], events: ['Events', events] };
const main = document.getElementById('view');
let viewLifetime = new AbortController();

function route() {
  const [name = '', tab = '', item] = location.hash.slice(2).split('/');
  try {
    return [decodeURIComponent(name), Object.hasOwn(TABS, tab) ? tab : '', item];
  } catch {
    return ['', ''];
  }
}

function navigation(name, tab) {
  const link = (href, label, current) => h('a', { href, 'aria-current': current && 'page' }, label);
  return [
    link('#/', 'Overview', !name),
    name && h('span', { class: 'crumb' }, name),
    name && Object.entries(TABS).map(([key, [label]]) => link(`#/${encodeURIComponent(name)}/${key}`, label, key === tab)),
  ];
}

/** A view is a function that returns its element, and stops its work when the signal aborts. */
function show() {
  viewLifetime.abort();
  viewLifetime = new AbortController();
  const [name, tab, item] = route();
  document.title = name ? `${name} · ${TABS[tab][0]} · Feedpilot` : 'Feedpilot';
  patch(document.getElementById('tabs'), session.may_read && navigation(name, tab));
  const view = !session.may_read ? signInForm : name ? TABS[tab][1] : overview;
  main.replaceChildren(view({ name, item, path: `reactors/${encodeURIComponent(name)}`, signal: viewLifetime.signal }));
}

/** An agent with one reactor opens on that reactor. */
async function chooseFirstPage() {
  const { reactors } = await get('reactors').catch(() => ({ reactors: [] }));
  if (reactors.length === 1) history.replaceState(null, '', `#/${encodeURIComponent(reactors[0].name)}/`);
}

takeLinkToken();
addEventListener('hashchange', () => {
  takeLinkToken();
  show();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
});
watchConnection(async () => {
  if (session.may_read && !location.hash) await chooseFirstPage();
  show();
});
