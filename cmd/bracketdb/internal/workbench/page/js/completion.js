// Offers the words that may come next in a text area.
import { complete } from './api.js';
import { h, setChildren } from './dom.js';

const pauseMilliseconds = 120;
const lastWord = /[\p{L}\p{M}\p{N}_.-]*$/u;

// completion returns the list; boxAt gives the place on the screen of an offset in the text.
export function completion(area, boxAt) {
  const list = h('ul', { id: 'completions', role: 'listbox', 'aria-label': 'Completions', tabindex: -1, hidden: true });
  let words = [];
  let chosen = -1; // none until an arrow key picks one, so that Enter still breaks the line
  let start = 0;
  let request;
  let timer;

  function close() {
    clearTimeout(timer);
    request?.abort();
    list.hidden = true;
    area.removeAttribute('aria-activedescendant');
  }

  async function offer(asked) {
    const before = area.value.slice(0, area.selectionStart);
    const typed = before.slice(-200).match(lastWord)[0];
    if (!typed && !asked) return;
    request = new AbortController();
    const { signal } = request;
    const found = await complete(before, signal).catch(() => []); // typing goes on without it
    if (signal.aborted || found.length === 0 || found.length === 1 && found[0] === typed) return;
    [words, chosen, start] = [found, -1, before.length - typed.length];
    setChildren(list, words.map((word, i) => h('li', { id: `completion-${i}`, role: 'option', onclick: () => accept(word) }, word)));
    list.hidden = false;
    const [caret, frame] = [boxAt(start), area.getBoundingClientRect()];
    list.style.left = `${Math.max(0, Math.min(caret.left - frame.left - 8, frame.width - list.offsetWidth))}px`;
    list.style.top = `${caret.bottom - frame.top + 4}px`;
  }

  function choose(step) {
    chosen = (Math.max(chosen, step < 0 ? 0 : -1) + step + words.length) % words.length;
    [...list.children].forEach((item, i) => { item.ariaSelected = String(i === chosen); });
    list.children[chosen].scrollIntoView({ block: 'nearest' });
    area.setAttribute('aria-activedescendant', list.children[chosen].id);
  }

  function accept(word) {
    area.setSelectionRange(start, area.selectionStart);
    document.execCommand('insertText', false, word); // the one way to insert that Undo knows of
    close();
  }

  function onKey(event) {
    const open = !list.hidden && !event.ctrlKey && !event.metaKey && !event.altKey && !event.shiftKey;
    if (event.isComposing) return;
    if (event.ctrlKey && event.key === ' ') {
      close();
      offer(true);
    } else if (!open) return close();
    else if (event.key === 'ArrowDown') choose(1);
    else if (event.key === 'ArrowUp') choose(-1);
    else if (event.key === 'Tab' || event.key === 'Enter' && chosen >= 0) accept(words[Math.max(chosen, 0)]);
    else if (event.key === 'Escape') close();
    else return close();
    event.preventDefault();
  }

  area.setAttribute('aria-autocomplete', 'list');
  area.setAttribute('aria-controls', list.id);
  area.addEventListener('keydown', onKey);
  area.addEventListener('blur', close);
  area.addEventListener('pointerdown', close);
  area.addEventListener('input', event => {
    close();
    if (event.inputType === 'insertText') timer = setTimeout(offer, pauseMilliseconds);
  });
  list.addEventListener('mousedown', event => event.preventDefault()); // the area keeps the focus
  return list;
}
