// Polls the agent. The page shows as live only while the agent answers and the view is up to date.
import { clock } from '../parts/format.js';
import { mark } from '../parts/marks.js';
import { h, patch } from './dom.js';
import { refreshSession, session, sessionControls } from './session.js';

const LOST_AFTER_SECONDS = 3;
const problems = new Map();
let lastReplyAt = Date.now();
let refused = false;
let lost = false;

function render() {
  // The wall clock, because it also runs while a tablet sleeps.
  lost = refused || Math.abs(Date.now() - lastReplyAt) > 1000 * LOST_AFTER_SECONDS;
  const [problem] = problems.values();
  const cutOff = session.fleet?.problems.find(({ priority }) => priority === 'high');
  const stale = lost || Boolean(problem);
  const warning =
    lost ? ['No contact with the agent.', `Nothing here is newer than ${clock(lastReplyAt)}. Check the plant's own panel.`]
    : problem ? ['This page is not up to date.', problem]
    : session.trouble ? ['The agent cannot record decisions.', session.trouble]
    : cutOff && ['This agent is cut off from its fleet.', cutOff.text];
  document.body.classList.toggle('stale', stale);
  document.getElementById('view').inert = lost;
  patch(document.getElementById('banner'), warning && h('p', null, mark('high'), h('strong', null, warning[0]), warning[1]));
  patch(document.getElementById('session'), h('span', { class: 'connection' }, stale ? 'Not live' : ['Live ', h('time', null, clock(lastReplyAt))]), sessionControls());
}

/** Runs a task again and again, one at a time. It returns a function that starts the next run at once. */
function repeat(task, seconds, signal) {
  let wake = () => {};
  let runAgain = false;
  const runNow = () => {
    runAgain = true;
    wake();
  };
  document.addEventListener('visibilitychange', runNow, { signal });
  document.addEventListener('changed', runNow, { signal });
  (async () => {
    while (!signal?.aborted) {
      runAgain = false;
      await task();
      if (!runAgain) await new Promise(done => setTimeout((wake = done), 1000 * seconds));
    }
  })();
  return runNow;
}

/** Keeps a view up to date until the signal aborts. While that fails, the page says so. */
export function poll(task, seconds, signal) {
  signal.addEventListener('abort', () => problems.delete(task));
  return repeat(async () => {
    try {
      await task();
      problems.delete(task);
    } catch (failure) {
      if (!signal.aborted) problems.set(task, failure.message);
      if (failure instanceof TypeError || failure instanceof ReferenceError) reportError(failure);
    }
    render();
  }, seconds, signal);
}

/** Asks the agent each second. It calls back at the first reply, and when the right to read changes. */
export function watchConnection(onAccess) {
  setInterval(render, 500);
  repeat(async () => {
    const before = session.may_read;
    refused = await refreshSession(LOST_AFTER_SECONDS).then(() => false, () => true);
    if (!refused) lastReplyAt = Date.now();
    render();
    if (session.may_read !== before) onAccess();
  }, 1);
}
