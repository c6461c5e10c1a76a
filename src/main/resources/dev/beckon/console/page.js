// What both pages share. Users' text only ever goes into textContent.

const SILENCE_MS = 6000;
const RETRY_MS = 1000;

export const $ = id => document.getElementById(id);

let clockOffsetMs = 0;

/** The server's time, since this computer's clock may be anywhere. */
export const now = () => Date.now() + clockOffsetMs;

export function write(element, text) {
  if (element.textContent !== String(text)) element.textContent = text;
}

export function duration(ms) {
  const seconds = Math.max(0, Math.round(ms / 1000));
  if (seconds < 120) return `${seconds} s`;
  return seconds < 7200 ? `${Math.floor(seconds / 60)} min` : `${Math.floor(seconds / 3600)} h`;
}

export function banner(text) {
  write($('banner'), text);
  $('banner').hidden = !text;
}

// A token may come in the link's fragment, which no server is sent.
const linked = new URLSearchParams(location.hash.slice(1)).get('token');
if (linked) {
  sessionStorage.token = linked;
  history.replaceState(null, '', location.pathname + location.search);
}
$('sign-in').addEventListener('close', () => { sessionStorage.token = $('token').value.trim(); });

/** Calls the API. Throws an error that says why, unless the answer is a success. */
export async function call(path, options = {}) {
  const headers = { ...options.headers };
  if (/^[!-~]+$/.test(sessionStorage.token ?? '')) headers.Authorization = `Bearer ${sessionStorage.token}`;
  const response = await fetch(`/api/v1/${path}`, { signal: AbortSignal.timeout(SILENCE_MS), ...options, headers });
  if (response.ok) return response;
  if ((response.status === 401 || response.status === 403) && !$('sign-in').open) $('sign-in').showModal();
  const refusal = await response.json().catch(() => ({ error: response.statusText }));
  throw Object.assign(new Error(refusal.error), { refused: true });
}

export const post = (path, body, options) => call(path, { method: 'POST', body: JSON.stringify(body), ...options });

/** Follows server-sent events for ever. EventSource is no use, as it cannot send a token. */
export async function follow(path, onView, onLost) {
  for (;;) {
    const abort = new AbortController();
    // After a sleep the old connection looks open, but says nothing.
    let watchdog = setTimeout(() => abort.abort(), 5 * SILENCE_MS);
    try {
      const response = await call(path, { headers: { Accept: 'text/event-stream' }, signal: abort.signal });
      const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
      let unread = '';
      for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
        clearTimeout(watchdog);
        watchdog = setTimeout(() => abort.abort(), SILENCE_MS);
        const lines = (unread + chunk.value).split('\n');
        unread = lines.pop();
        const latest = lines.findLast(line => line.startsWith('data:'));
        if (latest) {
          const view = JSON.parse(latest.slice('data:'.length));
          clockOffsetMs = view.now - Date.now();
          onView(view);
        }
      }
      onLost('');
    } catch (error) {
      onLost(error.refused ? error.message : '');
    }
    clearTimeout(watchdog);
    abort.abort();
    await new Promise(resolve => setTimeout(resolve, RETRY_MS));
  }
}
