// Opens trees over the page, so that the result behind keeps its place.
import { names, quote } from './bql.js';
import { goldOf, namesOf } from './catalog.js';
import { button } from './controls.js';
import { h } from './dom.js';
import { advice, panel } from './panel.js';
import { pictures } from './picture.js';
import { address } from './route.js';

function open(title, content, link) {
  const dialog = h('dialog', {
    'aria-label': title,
    onclose: () => dialog.remove(),
    onclick: ({ target }) => target === dialog && dialog.close(), // the backdrop
  }, h('div', {},
    h('header', { class: 'row' }, h('h2', {}, title), link, button('Close', () => dialog.close(), { autofocus: true })),
    content));
  document.body.append(dialog);
  dialog.showModal();
}

// openSentence shows the named treebanks against gold; or all, if none but gold is named.
export function openSentence(corpus, sentence, named) {
  const title = `Sentence ${sentence} of ${corpus.name}`;
  const gold = goldOf(corpus);
  const others = named.some(treebank => treebank !== gold) ? named : namesOf(corpus.treebanks);
  const treebanks = [...new Set([gold, ...others].filter(Boolean))];
  if (treebanks.length === 0) return open(title, advice(`${corpus.name} has no trees yet.`, 'Induce some'));
  const link = h('a', { href: address('trees', { corpus: corpus.name, treebank: treebanks[1] ?? treebanks[0], sentence }) }, 'Open in Trees');
  open(title, panel('', `SHOW TREE ${sentence} IN ${names(treebanks)} WITH format = 'svg'`, pictures), link);
}

export const pennPanel = tree => panel('', `SHOW TREE ${quote(tree)} WITH format = 'svg'`, pictures);

export const openPennTree = tree => open('Tree', pennPanel(tree));
