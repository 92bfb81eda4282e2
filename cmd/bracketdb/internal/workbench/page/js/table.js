// Shows a result as a table, a page at a time.
import { download, run } from './api.js';
import { changesData } from './bql.js';
import { mentioned } from './catalog.js';
import { button, select } from './controls.js';
import { openPennTree, openSentence } from './dialog.js';
import { h, number, plural, scroller, setChildren } from './dom.js';
import { reporting } from './panel.js';

const extensions = { tsv: 'tsv', csv: 'csv', jsonl: 'jsonl', markdown: 'md', latex: 'tex' };
const scores = /^(precision|recall|f1|score|share)$/;

// cells may give, for a column, a function from its value to nodes.
export function resultTable(result, { pageSize = 25, cells = {} } = {}) {
  if (result.rows.length === 0) return h('p', { class: 'note' }, 'No rows.');
  const { corpus, treebanks } = mentioned(result.statement);
  const columns = result.columns.map((name, i) => describeColumn(result, name, i));
  const sentenceAt = corpus ? result.columns.indexOf('sentence') : -1;

  function cell(value, { name, decimals }) {
    if (value === null) return '';
    if (Object.hasOwn(cells, name)) return cells[name](value);
    if (name === 'sentence' && corpus) return button(String(value), null, { class: 'link', 'aria-label': `Trees of sentence ${value}` });
    if (name === 'tree') return [button('Draw', () => openPennTree(value), { class: 'link draw' }), value];
    if (typeof value !== 'number') return h('bdi', {}, String(value));
    return value.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  }

  function line(row) {
    const opens = sentenceAt >= 0 && row[sentenceAt] !== null;
    const open = ({ target }) => {
      const selecting = !target.matches('button') && !getSelection().isCollapsed;
      if (!target.matches('.draw') && !selecting) openSentence(corpus, row[sentenceAt], treebanks);
    };
    return h('tr', opens ? { class: 'opens', onclick: open } : {},
      row.map((value, i) => h('td', { class: columns[i].kind }, cell(value, columns[i]))));
  }

  const body = h('tbody');
  const head = h('thead', {}, h('tr', {}, columns.map(({ name, kind }) => h('th', { scope: 'col', class: kind }, name))));
  const footer = h('div', { class: 'table-footer' });
  setChildren(footer,
    pager(result, pageSize, footer, rows => setChildren(body, rows.map(line))),
    !changesData(result.statement) && downloader(result.statement, footer));
  const concordance = columns.some(column => column.kind === 'before');
  return [scroller('Result', h('table', { class: concordance && 'concordance' }, head, body)), footer];
}

function describeColumn({ columns, rows }, name, i) {
  const numbers = rows.slice(0, 1000).map(row => row[i]).filter(value => typeof value === 'number');
  if (numbers.length > 0) {
    const decimals = Math.max(scores.test(name) ? 2 : 0, ...numbers.map(value => String(value).split('.')[1]?.length ?? 0));
    return { name, kind: 'number', decimals: Math.min(decimals, 8) };
  }
  const kinds = columns.includes('match') ? { left: 'before', match: 'match', right: 'after' } : { tree: 'code', picture: 'code' };
  return { name, kind: Object.hasOwn(kinds, name) ? kinds[name] : 'text' };
}

// pager calls show with each page of rows, and asks the server for those that it lacks.
export function pager(result, pageSize, place, show) {
  let { rows, more } = result;
  let first = 0;
  let fetching = false;
  const status = h('span', { class: 'muted', role: 'status' });

  async function turn(to) {
    if (fetching || to < 0) return;
    if (to + pageSize > rows.length && more) {
      fetching = true;
      const [rest] = await run(result.statement, { offset: rows.length }).finally(() => { fetching = false; });
      [rows, more] = [rows.concat(rest.rows), rest.more];
    }
    if (to < rows.length) first = to;
    draw();
  }

  function draw() {
    const last = Math.min(first + pageSize, rows.length);
    const total = result.total ?? (more ? null : rows.length);
    show(rows.slice(first, last), first);
    status.textContent = first === 0 && last === total
      ? plural(total, 'row')
      : `${number(first + 1)}–${number(last)} of ${total === null ? 'many' : number(total)}`;
    // Not disabled, which would drop the keyboard's focus.
    previous.ariaDisabled = String(first === 0);
    next.ariaDisabled = String(last === rows.length && !more);
  }

  const previous = button('Previous', reporting(place, () => turn(first - pageSize)));
  const next = button('Next', reporting(place, () => turn(first + pageSize)), { class: 'next' });
  draw();
  return h('div', { class: 'row' }, (rows.length > pageSize || more) && [previous, next], status);
}

function downloader(script, place) {
  const format = select(null, Object.keys(extensions));
  format.ariaLabel = 'Format of the download';
  const start = () => download(script, format.value, `result.${extensions[format.value]}`);
  return h('div', { class: 'row' }, format, button('Download', reporting(place, start), { class: 'download' }));
}
