// Numbers and times as the pages write them. What is not known is a dash, never a zero.
import { h } from '../shell/dom.js';

export const known = Number.isFinite;

/** The decimals that show a number of this size to so many digits. */
export const decimalsFor = (size, digits = 3) =>
  size ? Math.min(12, Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(size))))) : 0;

export function number(value, decimals = decimalsFor(value)) {
  if (!known(value)) return '–';
  const text = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(text) ? `−${text}` : text;
}

export function signed(value, decimals) {
  const text = number(value, decimals);
  return value > 0 && Number(text) ? `+${text}` : text;
}

export const withUnit = (value, unit, decimals) => `${number(value, decimals)}\u00a0${unit}`.trim();

export const unitOf = unit => unit && h('span', { class: 'unit' }, `\u00a0${unit}`);

/** A number with its unit in lighter type. */
export const quantity = (value, unit, decimals) => [number(value, decimals), known(value) && unitOf(unit)];

/** A number as it was entered, less the noise of arithmetic. */
export const exact = value => (known(value) ? String(Number(value.toPrecision(6))).replace(/^-/, '−') : '–');

export const hours = value => withUnit(value, 'h', 1);

export const percent = share => `${number(100 * share, 0)}%`;

export const count = (n, one, many = `${one}s`) => `${n.toLocaleString('en')} ${n === 1 ? one : many}`;

export function age(seconds) {
  if (!known(seconds)) return 'no data';
  if (seconds < 120) return withUnit(seconds, 's', 0);
  return seconds < 7200 ? withUnit(seconds / 60, 'min', 0) : hours(seconds / 3600);
}

export const clock = time => new Date(time).toLocaleTimeString('en-GB');

export const weekday = time => new Date(time).toLocaleString('en-GB', { weekday: 'short', hour: '2-digit', minute: '2-digit' });

export const date = time => `${new Date(time).toLocaleDateString('en-GB', { dateStyle: 'medium' })}, ${clock(time)}`;

export const capital = text => text.charAt(0).toUpperCase() + text.slice(1);
