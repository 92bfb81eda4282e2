// Draws common cover links as arcs from base to head: rightward above the words, leftward below.
import { h, scroller, svg } from './dom.js';

const font = '15px Helvetica, Arial, sans-serif';
const gap = 26;

const rise = link => 10 + 17 * Math.sqrt(Math.abs(link.head_token - link.base_token));

export function arcs(words, links) {
  const ruler = h('canvas').getContext('2d');
  ruler.font = font;
  let width = 0;
  const centres = words.map(word => {
    const size = Math.max(ruler.measureText(word).width, 14) + gap;
    width += size;
    return width - size / 2;
  });
  const room = list => Math.max(0, ...list.map(rise)) + 30;
  const middle = room(links.filter(link => link.head_token > link.base_token));
  const height = middle + room(links.filter(link => link.head_token < link.base_token));

  function arc(link) {
    const side = link.head_token > link.base_token ? -1 : 1;
    const [from, to] = [centres[link.base_token - 1] - 5 * side, centres[link.head_token - 1] + 5 * side];
    const y = middle + 13 * side;
    const control = y + side * rise(link) * 4 / 3; // a cubic reaches 3/4 of the way to its controls
    return svg('g', { class: `arc depth-${link.depth}` },
      svg('title', {}, `${link.base} → ${link.head}, depth ${link.depth}, weight ${link.weight}`),
      svg('path', { class: 'curve', d: `M${from} ${y}C${from} ${control} ${to} ${control} ${to} ${y}` }),
      svg('path', { class: 'tip', d: `M${to} ${y - side}l-3.5 ${8 * side}h7z` }),
      svg('text', { x: (from + to) / 2, y: y + side * (rise(link) + 8) + 4 }, link.weight.toFixed(2)));
  }

  const image = svg('svg', { width, height, 'text-anchor': 'middle', role: 'img', 'aria-label': 'The links of the table below, as arcs' },
    links.map(arc), words.map((word, i) => svg('text', { class: 'word', x: centres[i], y: middle + 5 }, word)));
  return h('figure', { class: 'arcs' }, scroller('Links', image),
    h('figcaption', { class: 'note' }, 'An arrow runs from base to head, beside its weight. Depth 0 is solid, and depth 1 dashed.'));
}
