// A panel runs one statement, and shows it above what it gives.
import { isCancelled, run } from './api.js';
import { highlight, offsetOf } from './bql.js';
import { h, setChildren } from './dom.js';
import { address } from './route.js';

export const statementLine = (script, fault) => h('div', { class: 'statement' },
  h('code', { tabindex: script.length > 200 && 0 }, highlight(script, fault)),
  h('a', { href: address('query', { script }), 'aria-label': 'Edit this statement' }, 'Edit'));

export const problem = error => isCancelled(error)
  ? h('p', { class: 'note cancelled', role: 'status' }, 'Cancelled.')
  : h('p', { class: 'problem', role: 'alert' }, error.message);

export const notes = result => result.notes.map(note => h('p', { class: 'note' }, note));

export const card = (title, ...children) => h('section', { class: 'card' }, title && h('h2', {}, title), children);

// advice says what is missing, and links to where it can be made.
export const advice = (text, action) => h('p', { class: 'advice' }, text, ' ', h('a', { href: address('corpora') }, action), '.');

// show turns the result into nodes; the options are those of run.
export function panel(title, script, show, options) {
  const line = statementLine(script);
  const body = h('div', { class: 'waiting', 'aria-busy': 'true' });
  run(script, options)
    .then(([result]) => setChildren(body, show(result), notes(result)))
    .catch(error => {
      line.replaceWith(statementLine(script, offsetOf(script, error)));
      setChildren(body, problem(error));
    })
    .finally(() => ['class', 'aria-busy'].forEach(attribute => body.removeAttribute(attribute)));
  return card(title, line, body);
}

// reporting returns a listener that runs action, and shows its failure after place.
export function reporting(place, action) {
  let shown;
  return event => {
    shown?.remove();
    action(event).catch(error => place.after(shown = problem(error)));
  };
}
