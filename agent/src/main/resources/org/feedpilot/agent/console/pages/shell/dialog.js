// Forms, and the modal dialog that holds one.
import { h, patch } from './dom.js';

/**
 * A refusal keeps what was typed, and is shown with a fresh description: the next try then acts on
 * what the operator has just read.
 */
export function form({ title, verb, describe, fields, submit }, close) {
  const description = h('p', { class: 'description' }, describe());
  const refusal = h('p', { class: 'refusal', role: 'alert' });
  const button = h('button', { class: 'primary' }, verb);
  async function onsubmit(event) {
    event.preventDefault();
    button.disabled = true;
    patch(refusal);
    try {
      await submit(Object.fromEntries(new FormData(event.target)));
      close?.(true);
    } catch (failure) {
      patch(refusal, failure.message);
      patch(description, describe());
      button.disabled = false;
      button.focus();
    }
  }
  const cancel = close && h('button', { type: 'button', onclick: () => close(false) }, 'Cancel');
  return h('form', { onsubmit }, h('h2', null, title), description, fields, refusal, h('footer', null, cancel, button));
}

/** Resolves to whether the form went through. */
export function openDialog(options) {
  const dialog = h('dialog', { 'aria-label': options.title }, form(options, done => dialog.close(done ? 'done' : '')));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise(resolve =>
    dialog.addEventListener('close', () => {
      dialog.remove();
      // The button that opened it may have gone with the change that it made.
      if (document.activeElement === document.body) document.querySelector('main').focus({ preventScroll: true });
      resolve(dialog.returnValue === 'done');
    }));
}

let toastTimer;

export function toast(text) {
  const place = document.getElementById('toast');
  patch(place, h('p', null, text));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => patch(place), 5000);
}
