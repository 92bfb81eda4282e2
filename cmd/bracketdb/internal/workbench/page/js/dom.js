// Builds elements. A string child always becomes a text node, never markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.replace(/^on/, ''), value);
    else if (value === true) element.setAttribute(name, '');
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  setChildren(element, children);
  return element;
}

export const h = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

// setChildren flattens lists, and leaves out null and false.
export function setChildren(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(child => child != null && child !== false));
}

// scroller holds what may be wider than the window, where the keyboard can reach it.
export const scroller = (label, ...children) =>
  h('div', { class: 'scroller', tabindex: 0, role: 'group', 'aria-label': label }, children);

export const number = n => n.toLocaleString('en-US');

export const plural = (n, noun) => `${number(n)} ${noun}${n === 1 ? '' : 's'}`;

export function saveFile(content, name) {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
