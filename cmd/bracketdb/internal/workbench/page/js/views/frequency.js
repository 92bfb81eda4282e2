// Words and n-grams by rank.
import { name, statement } from '../bql.js';
import { field, oneOf, select } from '../controls.js';
import { h, number } from '../dom.js';
import { panel } from '../panel.js';
import { linePlot } from '../plots.js';
import { toolbar } from '../route.js';
import { resultTable } from '../table.js';

const sizes = ['1', '2', '3', '4', '5'];

export function frequencyView({ corpus, params, signal }) {
  const layers = corpus.layers.map(layer => layer.short);
  const layer = oneOf(params.get('layer'), layers);
  const size = oneOf(params.get('size'), sizes);
  const script = statement(`NGRAMS ${size} IN ${name(corpus.name)}`, layer !== 'word' && `ON ${name(layer)}`);
  const show = result => h('div', { class: 'halves' },
    h('div', {},
      linePlot([{ name: `${corpus.name}.${layer}`, points: corners(result.rows) }], { title: 'rank', log: true }, { title: 'count', log: true }),
      result.more && h('p', { class: 'note' }, `The plot ends at rank ${number(result.rows.length)}.`)),
    h('div', {}, resultTable(result, { pageSize: 10 })));
  return [
    toolbar(corpus, [field('Layer', select('layer', layers, layer)), field('Tokens in a row', select('size', sizes, size))]),
    panel('Frequency by rank', script, show, { signal, rows: 50_000 }),
  ];
}

// corners keeps the rows that a logarithmic axis can tell apart.
function corners(rows) {
  const points = [];
  for (let rank = 1; rank <= rows.length; rank = rank === rows.length ? Infinity : Math.min(Math.ceil(rank * 1.1), rows.length)) {
    const [ngram, count] = rows[rank - 1];
    points.push({ x: rank, y: count, note: ngram });
  }
  return points;
}
