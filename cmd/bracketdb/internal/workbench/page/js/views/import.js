// The form that adds text, from files or pasted.
import { name, quote, statement, withOptions } from '../bql.js';
import { catalog, namesOf, onCatalogChange } from '../catalog.js';
import { field, input, select, setChoices, submit } from '../controls.js';
import { h, setChildren } from '../dom.js';
import { card, problem } from '../panel.js';
import { change, changeForm, outcome } from './change.js';

const formats = [
  ['', 'by the content'], ['text', 'running prose'], ['lines', 'a sentence a line'], ['tagged', 'word/TAG'],
  ['penn', 'Penn trees'], ['conllu', 'CoNLL-U'], ['vertical', 'vertical'], ['jsonl', 'JSON lines'],
];

export function importForm(corpus, signal) {
  const target = input('into', corpus?.name ?? 'corpus', { required: true, list: 'corpus-names' });
  const known = h('datalist', { id: 'corpus-names' });
  const format = select('format', formats);
  const files = h('input', { type: 'file', name: 'files', multiple: true });
  const pasted = h('textarea', { name: 'pasted', rows: 3 });
  const listKnown = () => setChoices(known, namesOf(catalog.corpora));
  listKnown();
  onCatalogChange(listKnown, signal);

  const write = () => statement(`IMPORT '-' INTO ${name(target.value.trim())}`, withOptions(format.value && `format = ${quote(format.value)}`));

  async function send(script) {
    const uploads = [...files.files];
    if (pasted.value.trim()) uploads.push(new File([pasted.value], `pasted-${new Date().toISOString().replace(/\D/g, '').slice(0, 14)}`));
    const refusal = objection(uploads);
    if (refusal) setChildren(outcome, problem(new Error(refusal)));
    else if (await change(script, uploads)) files.value = pasted.value = '';
  }

  const controls = [
    field('Files', files), field('Or paste text', pasted),
    h('div', { class: 'pair' }, field('Into the corpus', target), field('Format', format)), known,
  ];
  return card('Add text', changeForm('import', controls, submit('Import'), write, send).form);
}

function objection(uploads) {
  const limit = catalog.server.max_upload;
  const large = uploads.find(file => file.size > limit);
  if (large) return `${large.name} passes this server's limit of ${limit / 2 ** 20} MB. Compress it, or import it at the command line.`;
  return uploads.length === 0 && 'Choose a file, or paste some text.';
}
