// Shows the pictures of SHOW TREE, which the server lays out.
import { run } from './api.js';
import { button } from './controls.js';
import { h, saveFile, scroller, setChildren, svg } from './dom.js';
import { reporting } from './panel.js';
import { pager } from './table.js';

const elements = new Set(['svg', 'title', 'g', 'rect', 'path', 'circle', 'text']);
const attributes = /^(class|role|viewBox|width|height|[xydr]|c[xy]|fill|text-anchor|stroke(-\w+)?|font-\w+|data-\w+)$/;
// The parser's document is inert, and only what copy allows leaves it.
const policy = globalThis.trustedTypes?.createPolicy('picture', { createHTML: text => text });

function copy(node) {
  if (node.nodeType === Node.TEXT_NODE) return node.data;
  if (!elements.has(node.localName)) return null;
  const kept = [...node.attributes].filter(({ name }) => attributes.test(name)).map(({ name, value }) => [name, value]);
  return svg(node.localName, Object.fromEntries(kept), [...node.childNodes].map(copy));
}

const readImage = text => copy(new DOMParser().parseFromString(policy?.createHTML(text) ?? text, 'image/svg+xml').documentElement);

export const isPictures = ({ columns, rows }) =>
  columns.join() === 'sentence,treebank,picture' && rows.length > 0 && rows.every(row => String(row[2]).startsWith('<svg '));

export function pictures(result) {
  const pageSize = 10;
  if (result.rows.length === 0) return h('p', { class: 'note' }, 'There is no tree to draw.');
  const list = h('div');
  const turner = pager(result, pageSize, list, (rows, first) =>
    setChildren(list, rows.map((row, i) => figure(row, result.statement, first + i))));
  return [list, result.rows.length > pageSize && turner];
}

const smallestScale = 0.8; // a picture that needs less scrolls instead, unless it is told to fit
let fitting = false; // the last choice, kept from one sentence to the next

function figure([sentence, treebank, text], statement, offset) {
  const image = readImage(text);
  const fileName = treebank ? `${treebank}-${sentence}` : 'tree';
  const caption = h('figcaption', { class: 'row' });

  function fit(on) {
    fitting = on;
    image.style.minWidth = on ? '0' : `${smallestScale * image.getAttribute('width')}px`;
    fitButton.ariaPressed = String(on);
  }

  async function saveLatex() {
    const [latex] = await run(statement.replace(/(.*\bformat\s*=\s*)'?svg'?/is, "$1'latex'"), { offset, rows: 1 });
    saveFile(latex.rows[0][2], `${fileName}.tex`);
  }

  const fitButton = button('Fit to width', () => fit(fitButton.ariaPressed !== 'true'));
  setChildren(caption, fitButton,
    button('Save SVG', () => saveFile(text, `${fileName}.svg`)), button('Save LaTeX', reporting(caption, saveLatex), { class: 'latex' }));
  fit(fitting);
  image.addEventListener('pointerover', ({ target }) => lightSpan(image, target.closest('.bracket')?.dataset));
  return h('figure', { class: 'picture' }, scroller('Picture of the tree', image), caption);
}

// lightSpan picks out the words under a bracket.
function lightSpan(image, { start, end } = {}) {
  for (const row of image.querySelectorAll('.words')) {
    [...row.children].forEach((word, i) => word.classList.toggle('lit', i >= start && i < end));
  }
}
