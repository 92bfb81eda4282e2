// Draws common cover links as arcs from base to head: rightward above the words, leftward below.
import { h, scroller, svg } from './dom.js';

const font = '15px Helvetica, Arial, sans-serif';
const gap = 26;
const step = 22;
const bend = 14;

// stack gives each link a side, and a rise above the shorter links of that side that it overlaps.
function stack(links) {
  const placed = links.map(link => ({
    ...link, side: link.head_token > link.base_token ? -1 : 1,
    first: Math.min(link.base_token, link.head_token), last: Math.max(link.base_token, link.head_token),
  })).sort((a, b) => (a.last - a.first) - (b.last - b.first));
  placed.forEach((link, i) => {
    const under = placed.slice(0, i).filter(other => other.side === link.side && other.first < link.last && link.first < other.last);
    link.rise = step + Math.max(0, ...under.map(other => other.rise));
  });
  return placed;
}

export function arcs(words, rows) {
  const links = stack(rows);
  const ruler = h('canvas').getContext('2d');
  ruler.font = font;
  let width = 0;
  const centres = words.map(word => {
    const size = Math.max(ruler.measureText(word).width, 14) + gap;
    width += size;
    return width - size / 2;
  });
  const room = side => Math.max(0, ...links.filter(link => link.side === side).map(link => link.rise)) + 30;
  const middle = room(-1);
  const height = middle + room(1);

  function arc(link) {
    const { side, rise } = link;
    const [from, to] = [centres[link.base_token - 1] - 5 * side, centres[link.head_token - 1] + 5 * side];
    const y = middle + 13 * side;
    const [top, turn] = [y + side * rise, side * bend];
    return svg('g', { class: `arc depth-${link.depth}` },
      svg('title', {}, `${link.base} → ${link.head}, depth ${link.depth}, weight ${link.weight}`),
      svg('path', { class: 'curve', d: `M${from} ${y}V${top - turn}q0 ${turn} ${-turn} ${turn}H${to + turn}q${-turn} 0 ${-turn} ${-turn}V${y}` }),
      svg('path', { class: 'tip', d: `M${to} ${y - side}l-3.5 ${8 * side}h7z` }),
      svg('text', { x: (from + to) / 2, y: top + side * 8 + 4 }, link.weight.toFixed(2)));
  }

  const image = svg('svg', { width, height, 'text-anchor': 'middle', role: 'img', 'aria-label': 'The links of the table below, as arcs' },
    links.map(arc), words.map((word, i) => svg('text', { class: 'word', x: centres[i], y: middle + 5 }, word)));
  return h('figure', { class: 'arcs' }, scroller('Links', image),
    h('figcaption', { class: 'note' }, 'An arrow runs from base to head, beside its weight. Depth 0 is solid, and depth 1 dashed.'));
}
