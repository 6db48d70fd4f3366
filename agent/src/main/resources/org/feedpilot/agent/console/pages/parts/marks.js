// Small signs of state. An abnormal one has a colour, a shape and a word, so none is needed alone.
import { h } from '../shell/dom.js';
import { capital, known } from './format.js';

const SHAPES = { high: 'M8 0l8 8-8 8-8-8z', medium: 'M8 0.5l8 14.5H0z', low: 'M1.5 1.5h13v13h-13z' };

export const MODES = {
  automatic: 'The policy sets the feed',
  advisory: 'The agent advises, and sends only what you accept',
  manual: 'An operator sets the feed',
  fallback: 'The fallback sets the feed',
};

/** The mark of an alarm that has cleared is an outline. */
export const mark = (priority, active = true) =>
  h('svg', { class: `mark ${priority} ${active ? '' : 'cleared'}`, viewBox: '0 0 16 16', role: 'img', 'aria-label': `${priority} priority` },
    h('path', { d: SHAPES[priority] }),
    h('path', { class: 'sign', d: priority === 'medium' ? 'M8 5.5v4.5m0 1.3v1.7' : 'M8 4v5m0 1.4v1.7' }));

export const modeBadge = mode => h('span', { class: `badge ${mode}` }, mode === 'fallback' && mark('medium'), capital(mode));

export const newBadge = () => h('span', { class: 'badge new' }, 'New advice');

/** Marks the browser's tab while advice waits, for whoever is looking at another. */
export function markTitle(waits) {
  document.title = (waits ? '● ' : '') + document.title.replace(/^● /, '');
}

const at = share => `${(100 * Math.min(1, Math.max(0, share))).toFixed(1)}%`;

export const progress = share =>
  h('svg', { class: 'progress', 'aria-hidden': 'true' },
    h('rect', { class: 'track', width: '100%', height: '100%' }),
    h('rect', { width: at(share), height: '100%' }));

/** The forecast and its band on a scale of plan ± 25%, with the plan in the middle. */
export function againstPlan({ harvest, on_plan }) {
  const share = value => Math.min(1, Math.max(0, 0.5 + (2 * (value - on_plan)) / Math.abs(on_plan)));
  if (![harvest.low, harvest.mean, harvest.high].map(share).every(known)) return null;
  return h('svg', { class: 'gauge', 'aria-hidden': 'true' },
    h('line', { class: 'scale', x2: '100%', y1: '50%', y2: '50%' }),
    h('rect', { x: at(share(harvest.low)), width: at(share(harvest.high) - share(harvest.low)), y: '20%', height: '60%', rx: 2 }),
    h('line', { x1: '50%', x2: '50%', y2: '100%' }),
    h('circle', { cx: at(share(harvest.mean)), cy: '50%', r: 3.5 }));
}
