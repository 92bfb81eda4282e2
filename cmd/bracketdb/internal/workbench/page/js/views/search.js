// Concordances of token patterns, their counts and collocates, and tree patterns.
import { name, quote, statement, withOptions } from '../bql.js';
import { namesOf } from '../catalog.js';
import { field, input, oneOf, select, submit, whole, wholeInput } from '../controls.js';
import { h, setChildren } from '../dom.js';
import { card, panel } from '../panel.js';
import { address, toolbar } from '../route.js';
import { resultTable } from '../table.js';

const orders = [['', 'as in the corpus'], ['left', 'by left'], ['match', 'by match'], ['right', 'by right']];

// tokenPattern takes plain words, such as 's, for a phrase, and anything else for BQL.
const tokenPattern = text => /^(["[(].|'.+'(?!\p{L}))/u.test(text) ? text : quote(text);

export function searchView({ corpus, params, signal }) {
  const text = params.get('pattern')?.trim() ?? '';
  const treebanks = namesOf(corpus.treebanks);
  const treebank = oneOf(params.get('in'), ['', ...treebanks]);
  const order = oneOf(params.get('order'), orders.map(([value]) => value));
  const context = whole(params.get('context'), 7);
  const bar = toolbar(corpus, [
    field('In', select('in', [['', 'the text'], ...treebanks], treebank)),
    field(treebank ? 'Tree pattern' : 'Words or pattern', input('pattern', text, { type: 'search', 'data-start-here': true }), 'wide'),
    !treebank && [field('Order', select('order', orders, order)), field('Context', wholeInput('context', context, { min: 0 }))],
    submit('Search'),
  ], { in: ['pattern'] });
  if (!text) return [bar, hints(corpus, treebank)];
  if (treebank) return [bar, panel('Matching nodes', `FIND TREES ${quote(text)} IN ${name(treebank)}`, resultTable, { signal })];

  const hits = `${tokenPattern(text)} IN ${name(corpus.name)}`;
  const short = result => resultTable(result, { pageSize: 10 });
  const summaries = h('div', { class: 'halves' });
  const find = statement(`FIND ${hits}`, order && `ORDER BY ${order}`, withOptions(`context = ${context}`));
  return [bar, panel('Concordance', find, result => {
    setChildren(summaries, result.rows.length > 0 && [
      panel('Matches by frequency', `COUNT ${hits} BY match`, short, { signal }),
      panel('Collocates', `COLLOCATES ${hits}`, short, { signal }),
    ]);
    return resultTable(result);
  }, { signal }), summaries];
}

function hints(corpus, treebank) {
  const patterns = treebank ? [
    ['@NP < @PP', 'an NP with a PP as a child, whatever their function tags'],
    ['@PP << @PP', 'a PP with another somewhere under it'],
    ['/^V/=verb $. @NP', 'a verb whose next sister is an NP, in a column of its own'],
  ] : [
    ['of the', 'these words, as written'],
    ['"rates?"%c', 'a regular expression for one token, in any case'],
    ['"as" []{1,3} "as"', 'with one to three tokens between'],
    corpus.layers.some(layer => layer.short === 'tag') && ['[tag="N.*"]{2}', 'two tokens by their tags'],
  ];
  return card('Patterns to try', h('dl', { class: 'hints' }, patterns.filter(Boolean).map(([pattern, meaning]) => [
    h('dt', {}, h('a', { href: address('search', { corpus: corpus.name, in: treebank, pattern }) }, pattern)), h('dd', {}, meaning),
  ])));
}
