// Runs the statements of forms that change the database, and shows what came of them.
import { run } from '../api.js';
import { offsetOf } from '../bql.js';
import { loadCatalog } from '../catalog.js';
import { h, setChildren } from '../dom.js';
import { card, notes, problem, statementLine } from '../panel.js';
import { resultTable } from '../table.js';

export const outcome = h('div', { id: 'outcome', class: 'stack', tabindex: -1, 'aria-live': 'polite' });

// change runs a script once for each file, or once if there are none. It reports whether all went well.
export async function change(script, files = [undefined]) {
  let failed = false;
  setChildren(outcome);
  for (const file of files) {
    try {
      const [result] = await run(script, { write: true, file });
      outcome.append(card(file?.name, statementLine(script), resultTable(result), notes(result)));
    } catch (error) {
      outcome.append(card(file?.name, statementLine(script, offsetOf(script, error)), problem(error)));
      failed = true;
      break;
    }
  }
  await loadCatalog().catch(error => outcome.append(problem(error)));
  outcome.scrollIntoView({ block: 'nearest' });
  if (document.activeElement === document.body) outcome.focus(); // its button has gone
  return !failed;
}

// changeForm shows the statement that write makes of its controls, and passes it to send.
export function changeForm(id, controls, action, write, send) {
  const preview = h('div');
  const update = () => setChildren(preview, statementLine(write()));
  const form = h('form', {
    id, class: 'fields', oninput: update, onchange: update,
    async onsubmit(event) {
      event.preventDefault();
      if (action.ariaDisabled === 'true') return;
      action.ariaDisabled = 'true';
      await send(write());
      action.ariaDisabled = 'false';
    },
  }, controls, preview, action);
  update();
  return { form, update };
}
