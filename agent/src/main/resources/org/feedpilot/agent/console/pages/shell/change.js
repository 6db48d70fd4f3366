// The one way in which a page changes anything: signed in, described, confirmed, with a reason.
import { post } from './api.js';
import { openDialog, toast } from './dialog.js';
import { h } from './dom.js';
import { announceChange, session, signIn } from './session.js';

/** Posts body(the form's values) to the path, once the operator confirms. */
export async function change({ title, describe, fields, path, body = () => ({}) }) {
  if (!session.user && !(await signIn())) return;
  if (session.role !== 'operator') return toast('A viewer cannot change anything.');
  const reason = h('label', null, `Reason (journalled under “${session.user}”)`,
    h('input', { name: 'reason', required: true, maxlength: 500, pattern: '.*\\S.*', autocomplete: 'off' }));
  const submit = values => post(path, { ...body(values), reason: values.reason, confirm: true }).finally(announceChange);
  if (await openDialog({ title, verb: 'Confirm', describe, fields: [fields, reason], submit })) toast(`Recorded: ${title}`);
}

/** A button that starts a change. A viewer sees it, but cannot press it. */
export function changeButton(label, onclick, attributes = {}) {
  const viewer = session.role === 'viewer';
  return h('button', { ...attributes, onclick, disabled: viewer || attributes.disabled, title: viewer && 'A viewer cannot change anything' }, label);
}
