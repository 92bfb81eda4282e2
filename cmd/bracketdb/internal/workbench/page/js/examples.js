// Examples for the editor, written for what the database holds.
import { name, names } from './bql.js';
import { goldOf } from './catalog.js';

export function examples(corpus) {
  const general = [['The statements', 'HELP'], ['The methods', 'SHOW METHODS']];
  if (!corpus) return general;
  const c = name(corpus.name);
  const gold = goldOf(corpus) && name(goldOf(corpus));
  const induced = corpus.treebanks.filter(treebank => treebank.method).map(treebank => treebank.name);
  const first = induced.length > 0 && name(induced[0]);
  const ccl = corpus.treebanks.find(treebank => treebank.method === 'ccl');
  const tagged = corpus.layers.some(layer => layer.short === 'tag');
  return [
    ['Frequent phrases', `NGRAMS 2..4 IN ${c} MIN 2 LIMIT 100`],
    ['Long words in context', `FIND ".{8,}" IN ${c} ORDER BY match`],
    tagged && ['Runs of nouns', `COUNT [tag="N.*"]{2} IN ${c} BY match`],
    gold && ['A tree pattern', `FIND TREES '@NP < @PP' IN ${gold}`],
    gold && ['The rules of a treebank', `RULES IN ${gold} MIN 2`],
    ['Induce trees', `INDUCE ${name(`${corpus.name}.ccl`)} USING ccl`],
    ccl && ['Parse new text', `PARSE 'the old clock in the hall struck nine' USING ${name(ccl.name)}`],
    gold && first && ['Score short sentences', `COMPARE ${names(induced)} TO ${gold} WHERE words <= 10`],
    gold && first && ['Brackets that were missed', `BRACKETS IN ${gold} NOT IN ${first} BY label`],
    gold && first && ['Draw a pair of trees', `SHOW TREE 1 IN ${gold}, ${first} WITH format = 'svg'`],
    ...general,
  ].filter(Boolean);
}
