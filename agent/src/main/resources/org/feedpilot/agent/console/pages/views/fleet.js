// Where a fleet's reactors run.
import { capital, count } from '../parts/format.js';
import { note, panel, table } from '../parts/layout.js';
import { mark } from '../parts/marks.js';
import { h } from '../shell/dom.js';
import { session } from '../shell/session.js';

export const isElsewhere = reactor => reactor.runs_here === false;

const linkTo = ({ name, member, console: url }, label = member) => (url ? h('a', { href: `${url}#/${encodeURIComponent(name)}/` }, label) : label);

const nowhere = () => (session.fleet?.connected ? 'No member' : 'Not known');

export const memberCell = reactor =>
  reactor.runs_here ? [reactor.member, h('small', null, 'This member')] : reactor.member ? linkTo(reactor) : h('small', null, nowhere());

/** In place of the live view of a reactor that this member does not run. */
export const elsewhere = reactor =>
  h('section', { class: 'panel notice', 'aria-label': 'Runs elsewhere' },
    reactor.member
      ? h('p', null, h('strong', null, `${reactor.name} runs on ${reactor.member}. `), reactor.console && linkTo(reactor, 'Open its console'))
      : h('p', null, h('strong', null, session.fleet?.connected ? `No member runs ${reactor.name} at the moment.` : `This member cannot tell where ${reactor.name} runs.`)),
    note('Orders are given on the member that runs it. Its record, batches, policies and events are here too.'));

const MEMBER_COLUMNS = [
  ['Member', ({ name, console: url }) => (name === session.fleet?.member ? [name, h('small', null, 'This member')] : url ? h('a', { href: url }, name) : name), 'name'],
  ['Role', ({ role }) => capital(role)],
  ['Runs', ({ reactors }) => count(reactors.length, 'reactor')],
];

export const fleetPanel = ({ name, members, unassigned, connected }) =>
  panel(`Fleet ${name}`, connected && unassigned.length > 0 && h('small', null, `No member runs ${count(unassigned.length, 'reactor')}`),
    members.length > 0 && table(MEMBER_COLUMNS, members),
    note(connected ? 'Modes, advice and alarms on this page are those of the reactors that run on this member.' : 'This member is not connected to its fleet.'));

/** Those of high priority are in the banner. */
export function fleetProblems({ problems }) {
  const shown = problems.filter(({ priority }) => priority !== 'high');
  return shown.length > 0 && h('ul', { class: 'alarms', 'aria-label': 'Fleet alarms' },
    shown.map(({ id, priority, text }) => h('li', { 'data-key': id, class: `alarmed ${priority}` }, mark(priority), h('p', null, text))));
}
