// Shows each statement that takes a while, with its progress and a way to cancel it.
import { button } from './controls.js';
import { h, number } from './dom.js';

const quietMilliseconds = 300;
const running = new Set();

export const cancelAll = () => running.forEach(controller => controller.abort());

// track calls work with a signal, and a function that shows progress.
export async function track(script, signal, work) {
  const controller = new AbortController();
  const stage = h('span', { class: 'muted stage', 'aria-live': 'off' });
  const bar = h('progress', { 'aria-label': 'Progress' });
  const job = h('div', { class: 'job' }, h('code', {}, script.slice(0, 200)), stage, bar,
    button('Cancel', () => controller.abort(), { title: 'Escape' }));
  const timer = setTimeout(() => document.getElementById('activity').append(job), quietMilliseconds);

  function showProgress({ stage: text = '', done = 0, total = 0 } = {}) {
    stage.textContent = [text, done > 0 && number(done), total > 0 && done > 0 && `of ${number(total)}`].filter(Boolean).join(' ');
    if (total > 0) bar.value = done / total;
    else bar.removeAttribute('value');
  }

  running.add(controller);
  document.body.toggleAttribute('data-busy', true);
  try {
    return await work(signal ? AbortSignal.any([signal, controller.signal]) : controller.signal, showProgress);
  } finally {
    clearTimeout(timer);
    job.remove();
    running.delete(controller);
    document.body.toggleAttribute('data-busy', running.size > 0);
  }
}
