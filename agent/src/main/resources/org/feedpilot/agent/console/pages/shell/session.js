// Who is signed in.
import { get, token } from './api.js';
import { form, openDialog } from './dialog.js';
import { h } from './dom.js';

/** As GET session last gave it. */
export const session = {};

export const announceChange = () => document.dispatchEvent(new Event('changed'));

/** Takes a token out of a sign-in link, so that it stays out of the address bar and bookmarks. */
export function takeLinkToken() {
  const [, linked] = location.hash.match(/^#token=([!-~]+)$/) ?? [];
  if (!linked) return;
  token.set(linked);
  history.replaceState(null, '', location.pathname);
}

export async function refreshSession(seconds) {
  const used = token.get();
  try {
    Object.assign(session, await get('session', { seconds }));
  } catch (failure) {
    if (failure.status !== 401 || !used) throw failure;
    if (token.get() === used) token.forget();
    await refreshSession(seconds);
  }
}

const signInOptions = () => ({
  title: 'Sign in',
  verb: 'Sign in',
  describe: () => ['Your token names you in the journal. ', h('code', null, 'feedpilot credential NAME'), ' makes one.'],
  fields: h('label', null, 'Token',
    h('input', { name: 'token', type: 'password', required: true, pattern: '\\s*[!-~]+\\s*', autocomplete: 'current-password' })),
  async submit(values) {
    const { user, role } = await get('session', { as: values.token.trim() });
    token.set(values.token.trim());
    Object.assign(session, { user, role });
    announceChange();
  },
});

export const signIn = () => openDialog(signInOptions());

export const signInForm = () => h('section', { class: 'panel sign-in' }, form(signInOptions()));

function signOut() {
  token.forget();
  announceChange();
}

export const sessionControls = () =>
  session.user
    ? [h('span', { class: 'user' }, session.user, session.role === 'viewer' && h('small', null, 'viewer')), h('button', { onclick: signOut }, 'Sign out')]
    : session.may_read && h('button', { onclick: signIn }, 'Sign in');
