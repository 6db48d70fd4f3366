// One variable against time, drawn by uPlot. Each curve has its own times.
import uPlot from '../../uplot/uPlot.esm.js';
import { h, patch } from '../shell/dom.js';
import { decimalsFor, known, number, unitOf } from './format.js';
import { drawGuides, FONT } from './guides.js';
import { colour, PENS, seriesOf } from './pens.js';

/** Tells uPlot.join to widen a gap over the times that only other curves have. */
const KEEP_GAPS = 2;
const INSTANT = 1e-6;

/** Values that each hold until the next one's time, and the last until the end. */
export function held(times, values, end) {
  const curve = [[], []];
  values.forEach((value, i) => {
    const until = (times[i + 1] ?? end) - INSTANT;
    if (until <= times[i]) return;
    curve[0].push(times[i], until);
    curve[1].push(value, value);
  });
  return curve;
}

/** Room for the data, and for the limits and band edges that are near enough not to flatten it. */
function yRange(min, max, extraValues) {
  if (!known(min)) return [0, 1];
  const [low, high] = min >= 0 && min < max / 2 ? [0, max] : [min, max];
  const reach = high - low || Math.abs(high) || 1;
  const near = extraValues.filter(value => known(value) && value > low - reach && value < high + reach);
  const [from, to] = [Math.min(low, ...near), Math.max(high, ...near)];
  const margin = (to - from || reach) / 16;
  return [from >= 0 ? Math.max(0, from - margin) : from - margin, to + margin];
}

function axis(options) {
  const line = { stroke: () => colour('grid'), width: 1 };
  return { font: FONT, stroke: () => colour('muted'), grid: line, ticks: { show: false }, gap: 4, ...options };
}

const tickLabels = (ticks, unit = '') => {
  const decimals = Math.max(...ticks.map(tick => (String(+tick.toFixed(10)).split('.')[1] ?? '').length), decimalsFor(ticks[1] - ticks[0], 1));
  return ticks.map(tick => number(tick, decimals) + unit);
};

/**
 * Curves are {key, pen, label}; two with a band's pen, whose keys end in high and low, enclose it.
 * show() takes [times, values] by key. With ordinal, the x axis counts instead of measuring hours.
 */
export function chart({ title, unit, curves, limits = [], stages, height = 150, ordinal, onZoom, signal }) {
  const figure = h('span', { class: 'figure' });
  const readout = h('div', { class: 'readout' });
  const canvas = h('div', { role: 'img', 'aria-label': `Chart of ${title}` });
  const element = h('figure', { class: 'chart' }, h('figcaption', null, h('span', null, title, unitOf(unit)), figure), readout, canvas);
  const bands = Object.keys(PENS).filter(pen => PENS[pen].band && curves.some(curve => curve.pen === pen)).map(pen => {
    const edge = side => 1 + curves.findIndex(curve => curve.pen === pen && curve.key.toLowerCase().endsWith(side));
    return { series: [edge('high'), edge('low')], fill: () => colour(PENS[pen].band) };
  });
  let shown = { data: {}, range: [0, 1] };
  const edge = ([times, values] = [[], []]) => values.filter((_, i) => times[i] <= shown.range[1]);
  const extraValues = () => [
    ...limits.map(limit => limit.value),
    ...curves.flatMap(({ key, pen }) => (PENS[pen].band ? edge(shown.data[key]) : PENS[pen].bar ? [0] : [])),
  ];

  function read({ cursor }) {
    if (!(cursor.left >= 0)) return patch(readout);
    const at = ordinal ? Math.round(plot.posToVal(cursor.left, 'x')) : plot.posToVal(cursor.left, 'x');
    const values = curves.filter(curve => curve.label && !PENS[curve.pen].band).map(({ key, label, steps }) => {
      const value = valueAt(shown.data[key], at, (shown.range[1] - shown.range[0]) / 60, steps);
      return known(value) && h('span', null, `${label} `, h('b', null, number(value)));
    });
    patch(readout, h('span', null, ordinal ? `No. ${at}` : `${number(at, 1)} h`), values);
  }

  function zoom({ select }) {
    if (select.width > 8) onZoom([select.left, select.left + select.width].map(pixel => plot.posToVal(pixel, 'x')));
    plot.setSelect({ width: 0, height: 0 }, false);
  }

  const plot = new uPlot({
    width: 300,
    height,
    padding: [14, 18, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { x: Boolean(onZoom), setScale: false }, bind: { dblclick: () => null } },
    scales: { x: { time: false, range: () => shown.range }, y: { range: (_, min, max) => yRange(min, max, extraValues()) } },
    axes: [
      axis({ size: 26, gap: 8, space: 44, grid: { show: false }, values: (_, ticks) => tickLabels(ticks, ordinal ? '' : ' h'), ...(ordinal && { incrs: [1, 2, 5, 10, 20, 50] }) }),
      axis({ space: 26, size: (_, labels) => Math.max(40, 10 + 6.5 * Math.max(0, ...(labels ?? []).map(label => label.length))), values: (_, ticks) => tickLabels(ticks) }),
    ],
    series: [{}, ...curves.map(curve => seriesOf(curve.pen))],
    bands,
    hooks: { draw: [self => drawGuides(self, { limits, stages, now: shown.now })], setCursor: [read], setSelect: [zoom] },
  }, [[], ...curves.map(() => [])], canvas);

  const sizes = new ResizeObserver(([{ contentRect }]) => contentRect.width && plot.setSize({ width: contentRect.width, height }));
  sizes.observe(canvas);
  signal.addEventListener('abort', () => {
    sizes.disconnect();
    plot.destroy();
  });

  function show(next) {
    shown = next;
    const tables = curves.map(({ key }) => next.data[key] ?? [[], []]);
    // The ends of the range come first, so that there are always two times.
    const [times, , ...series] = uPlot.join([[next.range, [0, 0]], ...tables], [[0, 0], ...tables.map(() => [0, KEEP_GAPS])]);
    plot.setData([times, ...series]);
    patch(figure, next.figure);
    element.dataset.points = tables.reduce((sum, [own]) => sum + own.length, 0);
  }
  return { element, show };
}

/** A held curve's value at a time, or another's at its nearest point within reach. */
function valueAt([times, values] = [[], []], at, reach, steps) {
  const before = times.findLastIndex(time => time <= at);
  if (steps) return before < times.length - 1 ? values[before] : null;
  const nearest = before < 0 || times[before + 1] - at < at - times[before] ? before + 1 : before;
  return Math.abs(times[nearest] - at) <= reach ? values[nearest] : null;
}
