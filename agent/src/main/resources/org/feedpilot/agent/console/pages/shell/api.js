// The JSON API. The token lives in this tab alone, and goes only to this origin.
const KEY = 'feedpilot.token';
const SERVER = document.body.dataset.server ?? 'agent';

export const token = {
  get: () => sessionStorage.getItem(KEY),
  set: value => sessionStorage.setItem(KEY, value),
  forget: () => sessionStorage.removeItem(KEY),
};

/** A body is a file, or is sent as JSON. A failure has the server's message and its HTTP status, or no status if there was no answer. */
export async function call(path, { body, seconds = 15, as = token.get() } = {}) {
  const [type, content] = body instanceof Blob ? ['application/octet-stream', body] : ['application/json', JSON.stringify(body)];
  const headers = { ...(as && { Authorization: `Bearer ${as}` }), ...(body && { 'Content-Type': type }) };
  const request = { method: body ? 'POST' : 'GET', headers, body: content, signal: AbortSignal.timeout(1000 * seconds) };
  const response = await fetch(`api/v1/${path}`, request).catch(() => {
    throw new Error(`The ${SERVER} did not answer.${body && SERVER === 'agent' ? ' Look at the events before you repeat this.' : ''}`);
  });
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({ error: `The ${SERVER} answered with status ${response.status}.` }));
  throw Object.assign(new Error(error), { status: response.status });
}

export const get = async (path, options) => (await call(path, options)).json();

export const post = (path, body) => call(path, { body });

export async function download(path) {
  const response = await call(path, { seconds: 120 });
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await response.blob());
  link.download = response.headers.get('Content-Disposition').match(/filename="(.*)"/)[1];
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
