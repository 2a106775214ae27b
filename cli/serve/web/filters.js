// Which groups are listed, and which of their files a bulk choice is about.
import {html} from './dom.js';
import {isApart, leaving} from './fates.js';
import {pathFinder} from './words.js';

/** @typedef {import('./api.js').Reviewed} Reviewed */

/** @type {Record<string, (group: Reviewed[]) => boolean>} */
const STATES = {
  'all groups': group => group.filter(member => !isApart(group, member)).length > 1,
  'not decided': group => group.every(member => member.choice === 'none'),
  'decided': group => group.some(member => member.choice !== 'none'),
  'some file goes': group => leaving(group).length > 0,
  'all files stay': group => leaving(group).length === 0,
  'said to be no copies': group => group.some(member => isApart(group, member)),
};

const ANY_RELATION = 'any relation';
const ORDERS = ['by path', 'largest first'];

/**
 * @param {string} name
 * @param {string[]} choices
 * @param {string | null} chosen
 */
function menu(name, choices, chosen) {
  return html('select', {'aria-label': name}, ...choices.map(choice => html('option', {selected: choice === chosen}, choice)));
}

export class Filters {
  /**
   * @param {Reviewed[][]} groups
   * @param {URLSearchParams} parameters
   * @param {() => void} onChange
   */
  constructor(groups, parameters, onChange) {
    const relations = new Set(groups.flat().flatMap(member => member.relations));
    this.groups = groups;
    this.fields = {
      folder: html('input', {type: 'search', placeholder: 'Folder or name (/)', 'aria-label': 'Folder or name',
        value: parameters.get('folder') ?? ''}),
      relation: menu('Relation', [ANY_RELATION, ...[...relations].sort()], parameters.get('relation')),
      state: menu('State', Object.keys(STATES), parameters.get('state')),
      order: menu('Order', ORDERS, parameters.get('order')),
    };
    const findPaths = pathFinder(groups.flat().map(member => member.path));
    this.paths = findPaths(this.fields.folder.value);
    this.fields.folder.addEventListener('input', () => {
      this.paths = findPaths(this.fields.folder.value);
    });
    for (const field of Object.values(this.fields)) {
      field.addEventListener('input', onChange);
    }
  }

  /** Those that are not as at first, for the address. */
  get parameters() {
    return Object.entries(this.fields).filter(([, field]) => 'selectedIndex' in field ? field.selectedIndex > 0 : field.value)
      .map(([name, field]) => [name, field.value]);
  }

  /** @param {Reviewed} member */
  isInFolder(member) {
    return this.paths.has(member.path);
  }

  /** @param {Reviewed[]} group */
  filesOf(group) {
    const relation = this.fields.relation.value;
    // Gyre's own first has no relation, so it takes those of the others.
    return group.filter((member, place) => this.isInFolder(member) &&
      (relation === ANY_RELATION || (place > 0 ? member.relations.includes(relation)
        : group.slice(1).every(other => other.relations.includes(relation)))));
  }

  apply() {
    const listed = this.groups.filter(group => this.filesOf(group).length > 0 && STATES[this.fields.state.value](group));
    /** @type {(group: Reviewed[]) => number} */
    const bytesBeyondFirst = group => group.reduce((sum, member) => sum + member.bytes, -group[0].bytes);
    return this.fields.order.value === ORDERS[0] ? listed : listed.sort((a, b) => bytesBeyondFirst(b) - bytesBeyondFirst(a));
  }
}
