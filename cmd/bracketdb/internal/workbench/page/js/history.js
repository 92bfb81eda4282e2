// The scripts that the editor has run, newest first, kept in the browser for each database.
import { catalog } from './catalog.js';

const size = 50;
const key = () => `history:${catalog.server.database}`;
let scripts;

export function pastScripts() {
  try {
    scripts ??= JSON.parse(localStorage.getItem(key()) ?? '[]').map(String);
  } catch {
    scripts = [];
  }
  return scripts;
}

function keep(list) {
  scripts = list;
  try {
    localStorage.setItem(key(), JSON.stringify(list));
  } catch {
    // Storage is full or forbidden, so the history lasts as long as the page.
  }
}

export const remember = script => keep([script, ...pastScripts().filter(old => old !== script)].slice(0, size));

export const forgetAll = () => keep([]);
