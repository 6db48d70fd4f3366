// What a chart draws besides its curves: limits, the ends of stages, and the present.
import { colour } from './pens.js';

export const FONT = '11px system-ui, "Liberation Sans", sans-serif';

export function drawGuides(plot, { limits = [], stages = [], now }) {
  const { ctx } = plot;
  const [left, top, width, height] = ['left', 'top', 'width', 'height'].map(side => plot.bbox[side] / devicePixelRatio);
  const crisp = pixel => Math.round(pixel) + 0.5;
  const x = hours => crisp(left + plot.valToPos(hours, 'x'));
  const shown = hours => hours > plot.scales.x.min && hours < plot.scales.x.max;
  const line = (x1, y1, x2, y2, ink, dash = []) => {
    ctx.strokeStyle = colour(ink);
    ctx.setLineDash(dash);
    ctx.stroke(new Path2D(`M${x1} ${y1}L${x2} ${y2}`));
  };
  const label = (text, atX, atY, textAlign) => {
    Object.assign(ctx, { textAlign, fillStyle: colour('muted') });
    ctx.fillText(text, atX, atY);
  };

  ctx.save();
  ctx.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(ctx, { font: FONT, lineWidth: 1, textBaseline: 'bottom' });
  for (const { end_hours } of stages.slice(0, -1)) {
    if (shown(end_hours)) line(x(end_hours), top, x(end_hours), top + height, 'trace', [2, 3]);
  }
  if (shown(now)) line(x(now), top, x(now), top + height, 'trace');

  // Labels run from right to left, so those of close limits never collide.
  let right = left + width;
  for (const { kind, value } of limits) {
    const beyond = value > plot.scales.y.max ? '↑ ' : value < plot.scales.y.min ? '↓ ' : '';
    const y = beyond ? top + (beyond === '↓ ' ? height : 0) : crisp(top + plot.valToPos(value, 'y'));
    const text = `${beyond}${kind} ${value}`;
    if (!beyond) line(left, y, left + width, y, 'muted');
    label(text, right, y - 2, 'right');
    right -= ctx.measureText(text).width + 12;
  }
  ctx.restore();
}
