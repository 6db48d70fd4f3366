// How each kind of curve is drawn. Curves differ by weight and dash, never by hue.
import uPlot from '../../uplot/uPlot.esm.js';
import { h } from '../shell/dom.js';

export const PENS = {
  solid: { ink: 'ink', width: 2 },
  thin: { ink: 'ink', width: 1.25 },
  broad: { ink: 'trace', width: 1, fill: 'wash' },
  dashed: { ink: 'muted', width: 1.25, dash: [6, 4] },
  dotted: { ink: 'ink', width: 1.75, dash: [1.75, 3] },
  faint: { ink: 'trace', width: 1.25, dash: [6, 4] },
  grey: { ink: 'trace', width: 2.5 },
  past: { ink: 'trace', width: 1 },
  dashDot: { ink: 'ink', width: 1.25, dash: [9, 3, 2, 3] },
  dots: { ink: 'trace', dot: 3 },
  hollowDots: { ink: 'ink', dot: 9, hollow: true },
  markedLine: { ink: 'ink', width: 1.25, dot: 7 },
  bars: { ink: 'ink', width: 0, fill: 'ink', bar: 7 },
  hollowBars: { ink: 'trace', width: 1, fill: 'wash', bar: 15 },
  edge: { ink: 'band', width: 0, band: 'band' },
  envelope: { ink: 'line', width: 1, band: 'veil' },
};

export const colour = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** The pen as a uPlot series. */
export function seriesOf(pen) {
  const { ink, width, dash, fill, dot, hollow, bar, band } = PENS[pen];
  return {
    stroke: () => colour(ink),
    width,
    dash: dash?.map(length => length * devicePixelRatio),
    pxAlign: 0,
    auto: !band,
    ...(fill && { fill: () => colour(fill) }),
    ...(width === undefined && { paths: () => null }),
    ...(bar && { paths: uPlot.paths.bars({ size: [1, bar, bar] }) }),
    points: { show: Boolean(dot), size: dot, width: hollow ? 2 : 0, fill: () => colour(hollow ? 'panel' : ink) },
  };
}

export function swatch(pen) {
  const { ink, width, dash, fill, dot, hollow, bar, band } = PENS[pen];
  const stroke = `var(--${ink})`;
  const frame = (...shapes) => h('svg', { class: 'swatch', viewBox: '0 0 24 12', 'aria-hidden': 'true' }, shapes);
  if (bar || band) {
    const across = bar ?? 23;
    return frame(h('rect', { x: 12 - across / 2, y: 1, width: across, height: 10, fill: `var(--${fill ?? band})`, stroke, 'stroke-width': width }));
  }
  return frame(
    fill && h('rect', { y: 3, width: 24, height: 9, fill: `var(--${fill})` }),
    width > 0 && h('line', { x2: 24, y1: fill ? 3 : 6, y2: fill ? 3 : 6, stroke, 'stroke-width': width, 'stroke-dasharray': dash?.join(' ') }),
    dot && h('circle', { cx: 12, cy: 6, r: hollow ? 3.5 : dot / 2 + 0.5, fill: hollow ? 'none' : stroke, stroke: hollow && stroke, 'stroke-width': 2 }));
}

export const legend = curves =>
  h('ul', { class: 'legend' }, curves.filter(curve => curve.label).map(({ pen, label }) => h('li', null, swatch(pen), label)));
