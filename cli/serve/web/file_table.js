// The files of one group, with what sets each apart from the best.
import {html} from './dom.js';
import {fateOf, firstOf, isApart, obstacle} from './fates.js';
import {sized, smallPicture} from './parts.js';

/** @typedef {import('./api.js').Reviewed} Reviewed */
/** @typedef {Record<'select' | 'toggle' | 'putFirst' | 'toggleApart', (member: Reviewed) => void>} FileActions */

/** @type {(text: string, differs: boolean) => Node | string} */
const setOff = (text, differs) => differs ? html('mark', {}, text) : text;

/**
 * Gives a file's path from the last folder that the whole group shares. The parts that the best file's path lacks are set
 * off, and in its own, those that no other has.
 * @param {Reviewed[]} group
 * @returns {(member: Reviewed) => import('./dom.js').Child[]}
 */
export function shortPaths(group) {
  const first = firstOf(group);
  const paths = group.map(member => member.path.split('/'));
  const shared = paths[0].findIndex((part, i) => paths.some(path => path[i] !== part || i === path.length - 1));
  const ownParts = (/** @type {Reviewed} */ member) => member.path.split('/').slice(shared);
  const [inFirst, inOthers] = [ownParts(first), group.filter(member => member !== first).flatMap(ownParts)];
  return member => [`${paths[0][shared - 1]}/`, ...ownParts(member).flatMap((part, i) =>
    [i > 0 && '/', setOff(part, !(member === first ? inOthers : inFirst).includes(part))])];
}

/** @param {Reviewed} member */
function changedAt({modified}) {
  // Swedes write dates as ISO does.
  return new Date(1000 * modified).toLocaleString('sv', {dateStyle: 'short', timeStyle: 'short'});
}

/** @type {((member: Reviewed) => string)[][]} each column's two lines */
const FACTS = [
  [member => member.id > 0 ? `${member.width} × ${member.height}` : 'no picture', member => sized(member.bytes)],
  [member => member.taken ? `taken ${member.taken.slice(0, 16)}` : 'no date taken', member => `saved ${changedAt(member)}`],
];

/**
 * @param {Reviewed[]} group
 * @param {Reviewed} selected
 * @param {FileActions} actions
 * @param {boolean} canDecide
 */
export function fileTable(group, selected, actions, canDecide) {
  const first = firstOf(group);
  const pathOf = shortPaths(group);
  return html('table', {'aria-label': 'Files'}, ...group.map((member, place) => {
    const {goes, reason} = fateOf(group, member, first);
    const apart = isApart(group, member);
    const hindrance = goes ? '' : obstacle(group, member, first);
    /** @type {(text: string, action: keyof FileActions, isAble: boolean, title?: string) => HTMLElement} */
    const button = (text, action, isAble, title) => html('button',
      {id: `${action}-${place}`, title, disabled: !canDecide || !isAble, onclick: () => actions[action](member)}, text);
    const relations = place > 0 && first.content === group[0].content && member.relations.join(', ');
    return html('tr', {'aria-current': member === selected && 'true', onclick: () => actions.select(member)},
      html('td', {}, smallPicture(member)),
      html('td', {class: 'about'}, html('span', {class: 'path', title: member.path}, ...pathOf(member)),
        html('small', {}, html('b', {class: goes ? 'goes' : 'stays'}, member === first ? 'Best' : goes ? 'Goes' : 'Stays'),
          ` ${reason.replace('kept: ', '')}`, relations && relations !== reason && ` · ${relations}`)),
      ...FACTS.map(lines => html('td', {},
        ...lines.map(line => html('small', {}, setOff(line(member), line(member) !== line(first)))))),
      html('td', {}, button('Best', 'putFirst', member !== first && member.can_be_first && !apart),
        button(goes ? 'Keep' : 'Drop', 'toggle', !hindrance && !apart, hindrance),
        button(apart ? 'A copy' : 'No copy', 'toggleApart', member.content !== first.content)));
  }));
}
