// The editor: a text area whose own text is clear, over a coloured copy.
import { highlight, offsetOf } from './bql.js';
import { completion } from './completion.js';
import { h, setChildren } from './dom.js';

export function createEditor(onRun) {
  const copy = h('pre', { 'aria-hidden': 'true' });
  const area = h('textarea', {
    id: 'script', name: 'script', 'aria-label': 'BQL statements', 'aria-describedby': 'keys', 'data-start-here': true,
    spellcheck: 'false', autocapitalize: 'off', autocomplete: 'off', placeholder: 'Write a statement, or pick an example.',
    oninput: () => paint(),
    onkeydown(event) {
      if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      onRun();
    },
  });

  // The last space gives a final empty line its height, and an error at the very end its place.
  function paint(fault) {
    setChildren(copy, highlight(`${area.value} `, fault));
    area.ariaInvalid = String(fault >= 0);
  }

  // caretBox finds the character at an offset in the copy, since a text area does not tell.
  function caretBox(offset) {
    const texts = document.createTreeWalker(copy, NodeFilter.SHOW_TEXT);
    while (texts.nextNode() && offset >= texts.currentNode.length) offset -= texts.currentNode.length;
    const range = new Range();
    range.setStart(texts.currentNode, offset);
    range.setEnd(texts.currentNode, offset + 1);
    return range.getBoundingClientRect();
  }

  paint();
  return {
    element: h('div', { class: 'editor' }, copy, area, completion(area, caretBox)),
    focus: () => area.focus(),
    get text() { return area.value; },
    set text(script) {
      if (area.value !== script) area.value = script;
      paint();
    },
    markError(error) {
      const offset = offsetOf(area.value, error);
      if (offset < 0) return;
      paint(offset);
      area.setSelectionRange(offset, offset);
      area.focus();
    },
  };
}
