// Line and bar plots. A series differs from the others in shape as well as in colour.
import { h, number, svg } from './dom.js';

const markers = ['M-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0', 'M-3-3h6v6h-6z', 'M0-4l4 7h-8z', 'M0-4l4 4-4 4-4-4z', 'M0 4l4-7h-8z', 'M-4-4l8 4-8 4z'];

const seriesClass = i => `series-${i % markers.length}`;
const marker = (i, x, y, tip) =>
  svg('path', { class: 'marker', d: markers[i % markers.length], transform: `translate(${x} ${y})` }, tip && svg('title', {}, tip));
const label = (x, y, anchor, text, attributes = {}) => svg('text', { x, y, 'text-anchor': anchor, ...attributes }, text);

// figure redraws at the width that it gets, so that text keeps its size in a narrow window.
function figure(description, names, height, draw) {
  const holder = h('div');
  holder.style.height = `${height}px`;
  new ResizeObserver(([{ contentRect: { width } }]) => {
    if (width > 0) holder.replaceChildren(svg('svg', { width, height, role: 'img', 'aria-label': description }, draw(width)));
  }).observe(holder);
  const legend = names.map((name, i) => h('span', { class: 'key' },
    svg('svg', { width: 34, height: 12, class: seriesClass(i), 'aria-hidden': 'true' },
      svg('path', { class: 'line', d: 'M0 6h34' }), marker(i, 17, 6)), name));
  return h('figure', { class: 'plot' }, h('figcaption', { class: 'row' }, legend), holder);
}

// scale maps an axis, {max, log}, onto the pixels from one place to another.
function scale({ max, log }, from, to) {
  if (log) {
    const decades = Math.max(1, Math.ceil(Math.log10(max)));
    return { ticks: Array.from({ length: decades + 1 }, (_, i) => 10 ** i), at: value => from + (to - from) * Math.log10(value) / decades };
  }
  const rough = Math.max(1, max / Math.min(8, Math.abs(to - from) / 50));
  const step = [1, 2, 5, 10].map(m => m * 10 ** Math.floor(Math.log10(rough))).find(size => size >= rough);
  const steps = Math.max(1, Math.ceil(max / step));
  return { ticks: Array.from({ length: steps + 1 }, (_, i) => i * step), at: value => from + (to - from) * value / (steps * step) };
}

const tickText = value => value.toLocaleString('en-US', { notation: 'compact' });

// linePlot draws series of {name, points: [{x, y, note}]} on axes of {title, log, max}.
export function linePlot(series, xAxis, yAxis) {
  const height = 320;
  const [left, top, bottom] = [52, 10, height - 42];
  const largest = key => series.flatMap(s => s.points).reduce((most, point) => Math.max(most, point[key]), 1);
  return figure(`${yAxis.title} by ${xAxis.title}`, series.map(s => s.name), height, width => {
    const right = width - 18;
    const x = scale({ max: largest('x'), ...xAxis }, left, right);
    const y = scale({ max: largest('y'), ...yAxis }, bottom, top);
    return [
      y.ticks.map(tick => [svg('path', { class: 'grid', d: `M${left} ${y.at(tick)}H${right}` }), label(left - 6, y.at(tick) + 4, 'end', tickText(tick))]),
      x.ticks.map(tick => [svg('path', { class: 'grid', d: `M${x.at(tick)} ${bottom}v5` }), label(x.at(tick), bottom + 18, 'middle', tickText(tick))]),
      label((left + right) / 2, height - 4, 'middle', xAxis.title),
      label(-(top + bottom) / 2, 12, 'middle', yAxis.title, { transform: 'rotate(-90)' }),
      series.map(({ name, points }, i) => svg('g', { class: seriesClass(i) },
        svg('polyline', { class: 'line', points: points.map(p => `${x.at(p.x)},${y.at(p.y)}`).join(' ') }),
        points.map(p => marker(i, x.at(p.x), y.at(p.y), `${name}: ${xAxis.title} ${number(p.x)}, ${yAxis.title} ${number(p.y)} (${p.note})`)))),
    ];
  });
}

// barPlot draws groups of {name, values}, each with a percentage or null for each series.
export function barPlot(description, seriesNames, groups) {
  const [left, thickness, gap] = [84, 13, 9];
  const groupHeight = seriesNames.length * thickness + gap;
  const bottom = groups.length * groupHeight;
  return figure(description, seriesNames, bottom + 22, width => {
    const x = scale({ max: 100 }, left, width - 46);
    return [
      x.ticks.map(tick => [svg('path', { class: 'grid', d: `M${x.at(tick)} 0V${bottom}` }), label(x.at(tick), bottom + 16, 'middle', String(tick))]),
      groups.map(({ name, values }, row) => [
        label(left - 8, (row + 0.5) * groupHeight + 4, 'end', name, { class: 'category' }),
        values.map((value, i) => {
          const middle = row * groupHeight + gap / 2 + (i + 0.5) * thickness;
          return value !== null && svg('g', { class: seriesClass(i) },
            svg('path', { class: 'bar', d: `M${left} ${middle}H${x.at(value)}` }),
            marker(i, x.at(value), middle, `${seriesNames[i]}: ${name} ${value}`),
            label(x.at(value) + 9, middle + 4, 'start', value.toFixed(1), { class: 'value' }));
        }),
      ]),
    ];
  });
}
