// A sum, laid out as steps from a start to a result. It is a table, so it can be read aloud.
import { h } from '../shell/dom.js';
import { decimalsFor, number, signed, unitOf } from './format.js';

/** Each of start, the steps and end has a label, a value, and perhaps a detail. */
export function waterfall({ start, steps, end, unit, digits = 3 }) {
  const levels = [start.value];
  for (const step of steps) levels.push(levels.at(-1) + step.value);
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  const size = Math.max(Math.abs(low), Math.abs(high));
  // A floor under the span, so that negligible steps do not fill the picture.
  const span = Math.max(high - low, size / 50) || 1;
  const x = level => 50 + (92 * (level - (low + high) / 2)) / span;
  const decimals = decimalsFor(size, digits);

  const vertical = (level, y1, y2, kind) => h('line', { class: kind, x1: `${x(level)}%`, x2: `${x(level)}%`, y1, y2 });
  const row = ({ label, detail }, kind, text, ...shapes) =>
    h('tr', { class: kind },
      h('th', { scope: 'row' }, label, detail && h('small', null, detail)),
      h('td', { class: 'bars' }, h('svg', { 'aria-hidden': 'true' }, shapes)),
      h('td', { class: 'number' }, text, unitOf(unit)));
  const total = (line, y1, y2) =>
    row(line, 'total', number(line.value, decimals), vertical(line.value, y1, y2), vertical(line.value, '22%', '78%', 'level'));
  const step = (line, i) => {
    const [from, to] = [levels[i], levels[i + 1]];
    const bar = { x: `${x(Math.min(from, to))}%`, width: `${Math.abs(x(to) - x(from))}%`, y: '50%', height: 12 };
    return row(line, line.value < 0 ? 'down' : 'up', signed(line.value, decimals), vertical(from, 0, '50%'), vertical(to, '50%', '100%'), h('rect', bar));
  };
  return h('table', { class: 'waterfall' }, h('tbody', null, total(start, '50%', '100%'), steps.map(step), total(end, 0, '50%')));
}
