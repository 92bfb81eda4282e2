// What the database holds, as SHOW gives it.
import { info, records, run } from './api.js';
import { tokens } from './bql.js';

export const listing = 'SHOW CORPORA; SHOW TREEBANKS; SHOW LAYERS';

export const catalog = { server: {}, corpora: [], methods: [] };

const changes = new EventTarget();
// Loads may overlap and end in any order, so they are numbered: an older one must not undo a newer.
let lastStarted = 0;
let lastApplied = 0;

export const onCatalogChange = (listener, signal) => changes.addEventListener('change', listener, { signal });

export async function loadCatalog() {
  const load = ++lastStarted;
  const server = await info();
  const results = await run(server.exists ? `SHOW METHODS; ${listing}` : 'SHOW METHODS', { rows: 100_000 });
  if (load < lastApplied) return;
  lastApplied = load;
  const [methods, corpora = [], treebanks = [], layers = []] = results.map(records);
  const partsOf = (corpus, parts, kind) => parts
    .filter(part => part[kind].startsWith(`${corpus}.`))
    .map(part => ({ ...part, kind, name: part[kind], short: part[kind].slice(corpus.length + 1) }));
  const fresh = {
    server,
    corpora: corpora.map(row => ({
      ...row, name: row.corpus, treebanks: partsOf(row.corpus, treebanks, 'treebank'), layers: partsOf(row.corpus, layers, 'layer'),
    })),
    methods,
  };
  if (JSON.stringify(fresh) === JSON.stringify(catalog)) return;
  Object.assign(catalog, fresh);
  changes.dispatchEvent(new Event('change'));
}

export const namesOf = list => list.map(item => item.name);

export const findCorpus = name => catalog.corpora.find(corpus => corpus.name === name);

export const findMethod = name => catalog.methods.find(method => method.method === name);

export const goldOf = corpus => corpus.treebanks.find(treebank => treebank.short === 'gold')?.name;

// mentioned returns the first corpus that a statement names, and those of its treebanks that it names.
export function mentioned(statement) {
  const words = tokens(statement).filter(token => token.kind === 'word' || token.kind === 'keyword').map(token => token.text);
  const sources = words.slice(words.findIndex(word => /^(in|compare)$/i.test(word)) + 1);
  const corpus = sources.map(word => findCorpus(word.split('.')[0])).find(Boolean);
  return { corpus, treebanks: namesOf(corpus?.treebanks.filter(t => sources.includes(t.name) || sources.includes(t.short)) ?? []) };
}
