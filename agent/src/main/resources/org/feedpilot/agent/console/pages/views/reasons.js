// Why each setpoint and the forecast are as they are.
import { capital, decimalsFor, hours, number, withUnit } from '../parts/format.js';
import { note, panel } from '../parts/layout.js';
import { waterfall } from '../parts/waterfall.js';
import { changeButton } from '../shell/change.js';
import { h } from '../shell/dom.js';
import { underWay } from './glance.js';

const OVERRIDERS = { manual: 'Operator', fallback: 'Fallback', advisory: 'Advice accepted earlier' };

function breakdown(action, { decision, batch }, named) {
  const { nominal, shares, override, guard, value, sent } = decision.actions[action.name];
  const steps = [
    ...Object.entries(shares).map(([label, share]) => ({ label, value: share })),
    { label: OVERRIDERS[decision.mode] ?? 'Held', value: override },
    ...guard.map(({ rule, text, change }) => (rule === 'given' ? { label: 'Already given', value: change } : { label: 'Guard', detail: text, value: change })),
  ].filter(step => step.value);
  if (!guard.length) steps.push({ label: 'Guard', value: 0 });
  return [
    named && h('h3', null, action.name),
    waterfall({
      start: { label: batch.policy ? 'Plan' : 'Recipe', value: nominal },
      steps,
      end: { label: action.dose ? 'Still to give' : sent ? 'Setpoint' : 'Recommended', value },
      unit: action.unit,
    }),
  ];
}

export function setpointReasons(live, { actions, by_hand }, order) {
  const { decision, batch, mode, advice } = live;
  const open = underWay(batch) && decision;
  return panel(by_hand ? 'Why this advice' : 'Why this setpoint', decision && h('small', null, `decided at ${hours(decision.hours)}`),
    decision ? actions.map(action => breakdown(action, live, actions.length > 1)) : note('Nothing has been decided yet.'),
    !by_hand && h('footer', null,
      order.total && changeButton('Correct total', order.total, { disabled: !open }),
      order.feed && changeButton('Set feed', order.feed, { disabled: !open }),
      order.feed && mode === 'advisory' && !advice && changeButton('Accept advice', order.accept, { disabled: !open })));
}

function input({ name, unit, value, planned, effect }) {
  const decimals = decimalsFor(Math.max(Math.abs(value), Math.abs(planned)));
  const digits = Math.min(decimals, 5);
  return { label: name, detail: `${withUnit(value, unit, digits)}, plan ${number(planned, digits)}`, value: effect };
}

export const forecastReasons = ({ forecast }) =>
  forecast && panel('Why this forecast', h('small', null, `made at ${hours(forecast.made_at_hours)}`),
    waterfall({
      start: { label: 'A batch on plan', value: forecast.on_plan },
      steps: [...forecast.shapley.map(input), { label: 'The rest', detail: 'this batch’s own rates', value: forecast.remainder }],
      end: { label: `${capital(forecast.variable)} at harvest`, value: forecast.harvest.mean },
      unit: forecast.unit,
      digits: 4,
    }),
    note('Each line is what that value adds to the harvest or takes from it, if the policy feeds from here on.'));
