// The one way in which a page changes anything: signed in, described, confirmed, with a reason.
import { textField } from '../parts/fields.js';
import { post } from './api.js';
import { openDialog, toast } from './dialog.js';
import { h } from './dom.js';
import { announceChange, session, signIn } from './session.js';

/**
 * Posts body(the form's values) to the path, once the operator confirms. A routine change may
 * suggest its reason. A verifiable one offers "Verified" once the agent asks for that, or 'always'.
 */
export async function change({ title, describe, fields, path, body = () => ({}), reason: suggested, verifiable }) {
  if (!session.user && !(await signIn())) return;
  if (session.role !== 'operator') return toast('A viewer cannot change anything.');
  const verified = verifiable && h('label', { class: 'option', hidden: verifiable !== 'always' }, h('input', { type: 'checkbox', name: 'verified' }),
    h('span', null, 'Verified', h('small', null, 'It is right even if it is unlikely. A verified volume overrides the gauge.')));
  const reason = textField(`Reason (journalled under “${session.user}”)`, { name: 'reason', maxlength: 500, value: suggested });
  async function submit(values) {
    try {
      await post(path, { ...body(values), verified: 'verified' in values || undefined, reason: values.reason, confirm: true });
    } catch (failure) {
      if (verified && failure.message.includes('verified')) verified.hidden = false;
      throw failure;
    } finally {
      announceChange();
    }
  }
  if (await openDialog({ title, verb: 'Confirm', describe, fields: [fields, verified, reason], submit })) toast(`Recorded: ${title}`);
}

/** A button that starts a change. A viewer sees it, but cannot press it. */
export function changeButton(label, onclick, attributes = {}) {
  const viewer = session.role === 'viewer';
  return h('button', { ...attributes, onclick, disabled: viewer || attributes.disabled, title: viewer && 'A viewer cannot change anything' }, label);
}
