// What the workbench holds, as its server last told it, and the way to change that.
import { call, get, token } from '../pages/shell/api.js';
import { patch } from '../pages/shell/dom.js';

/** Large files take this long to read at most. */
export const PATIENCE = { seconds: 600 };

export const bench = {};

const announce = (type, detail) => document.dispatchEvent(new CustomEvent(type, { detail }));
let watching = false;

const activity = text => patch(document.getElementById('activity'), text);

/** Fetches the state, and has the page drawn again. */
export async function refresh() {
  const slow = setTimeout(() => activity('Reading the files…'), 400);
  try {
    Object.assign(bench, await get('workbench', PATIENCE));
    announce('contact');
    announce('refreshed');
    if (bench.job.state === 'running' && !watching) watchJob();
  } catch (failure) {
    // The token of an earlier start.
    if (failure.status === 401 && token.get()) {
      token.forget();
      return await refresh();
    }
    announce('contact', failure.status ? failure.message : `${failure.message} Check that it is still running, then reload this page.`);
  } finally {
    clearTimeout(slow);
    activity();
  }
}

async function watchJob() {
  watching = true;
  while (bench.job.state === 'running') {
    await new Promise(done => setTimeout(done, 1000));
    try {
      bench.job = await get('job');
      announce('contact');
      announce('progress');
    } catch (failure) {
      if (failure.status) break;
      announce('contact', `${failure.message} If it has stopped, so has its work.`);
    }
  }
  watching = false;
  await refresh();
}

export const send = async (path, body = {}) => (await call(path, { body, ...PATIENCE })).json();

/** Makes a change and shows its result. A refusal goes into the element, and leaves what was typed. */
export async function act(refusal, path, body) {
  patch(refusal);
  activity('Working…');
  try {
    await send(path, body);
  } catch (failure) {
    activity();
    patch(refusal, failure.message);
    return false;
  }
  await refresh();
  return true;
}
