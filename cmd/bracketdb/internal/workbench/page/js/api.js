// Talks to the server. Nothing changes the database unless it is sent with write: true.
import { track } from './activity.js';
import { saveFile } from './dom.js';

class Failure extends Error {
  constructor({ message, line, column }) {
    super(message);
    Object.assign(this, { line, column });
  }
}

export const isCancelled = error => error.name === 'AbortError';

async function send(route, options) {
  const response = await fetch(`api/${route}`, options).catch(error => {
    throw isCancelled(error) ? error : new Error('The server does not answer. Is bracketdb serve still running?');
  });
  if (!response.ok) throw new Failure((await response.json()).error);
  return response;
}

function post(route, request, signal, file) {
  const json = JSON.stringify(request);
  if (!file) return send(route, { method: 'POST', signal, body: json, headers: { 'Content-Type': 'application/json' } });
  const body = new FormData();
  body.append('request', json);
  body.append('input', file);
  return send(route, { method: 'POST', signal, body });
}

async function* events(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = '', chunk; !(chunk = await reader.read()).done;) {
    const lines = chunk.value.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop();
    yield* lines.map(line => JSON.parse(line));
  }
}

// run returns the results of a script, and passes each to onResult as it comes.
export function run(script, { write = false, offset, rows, file, signal, onResult } = {}) {
  return track(script, signal, async (cancel, showProgress) => {
    const results = [];
    const response = await post('run', { script, offset, rows, read_only: !write }, cancel, file);
    for await (const { progress, result, error } of events(response)) {
      if (error) throw new Failure(error);
      showProgress(progress);
      if (!result) continue;
      results.push(result);
      onResult?.(result);
    }
    return results;
  });
}

// records returns the rows of a result as objects, keyed by column.
export const records = ({ columns, rows }) => rows.map(row => Object.fromEntries(columns.map((column, i) => [column, row[i]])));

export function download(script, format, fileName) {
  return track(script, undefined, async cancel => saveFile(await (await post('download', { script, format }, cancel)).blob(), fileName));
}

export const complete = async (script, signal) => (await post('complete', { script }, signal)).json();

export const info = () => track('Asking the server', undefined, async cancel => (await send('info', { signal: cancel })).json());
