// The list of groups. Only the rows in sight exist, so it is as quick with thousands.
import {nameOf} from './api.js';
import {html, show} from './dom.js';
import {firstOf, leaving} from './fates.js';
import {counted, sized, smallPicture} from './parts.js';

/** @typedef {import('./api.js').Reviewed[]} Group */

const ROW_HEIGHT = 52;
const SPARE_ROWS = 4;

/**
 * @param {Group} group
 * @param {number} place
 */
function describe(group, place) {
  const bytes = leaving(group).reduce((sum, {member}) => sum + member.bytes, 0);
  const isDecided = group.some(member => member.choice !== 'none');
  const gain = bytes > 0 ? `${sized(bytes)} to gain` : 'all stay';
  return [html('span', {}, `${place + 1}. ${nameOf(firstOf(group).path)}`),
    html('small', {}, `${isDecided ? '✓ ' : ''}${counted(group.length, 'file')}, ${gain}`)];
}

export class GroupList {
  /** @type {Group[]} */ #groups = [];
  #current = 0;
  /** @type {Map<number, HTMLElement>} by place */ #rows = new Map();
  #room = html('div');

  /**
   * @param {(place: number) => void} onPick
   * @param {() => void} onScroll
   */
  constructor(onPick, onScroll) {
    this.onPick = onPick;
    this.element = html('div', {class: 'groups card', role: 'listbox', 'aria-label': 'Groups', tabindex: 0}, this.#room);
    this.element.addEventListener('scroll', () => {
      this.#fill();
      onScroll();
    });
    new ResizeObserver(() => this.#fill()).observe(this.element);
  }

  /** The place of the row at the top. */
  get top() {
    return Math.round(this.element.scrollTop / ROW_HEIGHT);
  }

  set top(place) {
    this.element.scrollTop = place * ROW_HEIGHT;
  }

  /** @param {Group[]} groups */
  setGroups(groups) {
    this.#groups = groups;
    this.#rows.clear();
    show(this.#room);
    this.#room.style.height = `${groups.length * ROW_HEIGHT}px`;
    this.#fill();
  }

  /** @param {number} place */
  select(place) {
    const {scrollTop, clientHeight} = this.element;
    this.#current = place;
    this.element.scrollTop = Math.min(Math.max(scrollTop, (place + 1) * ROW_HEIGHT - clientHeight), place * ROW_HEIGHT);
    this.element.setAttribute('aria-activedescendant', `group-${place}`);
    this.#fill();
    this.refresh();
  }

  refresh() {
    for (const [place, row] of this.#rows) {
      this.#update(row, place);
    }
  }

  /**
   * @param {HTMLElement} row
   * @param {number} place
   */
  #update(row, place) {
    row.ariaSelected = `${place === this.#current}`;
    show(row, row.firstChild ?? smallPicture(this.#groups[place][0]), ...describe(this.#groups[place], place));
  }

  #fill() {
    const start = Math.max(this.top - SPARE_ROWS, 0);
    const end = Math.min(this.top + this.element.clientHeight / ROW_HEIGHT + SPARE_ROWS, this.#groups.length);
    for (const [place, row] of this.#rows) {
      if (place < start || place >= end) {
        row.remove();
        this.#rows.delete(place);
      }
    }
    for (let place = start; place < end; place++) {
      if (!this.#rows.has(place)) {
        const row = html('div', {role: 'option', id: `group-${place}`, 'aria-posinset': place + 1,
          'aria-setsize': this.#groups.length, onclick: () => this.onPick(place)});
        row.style.top = `${place * ROW_HEIGHT}px`;
        this.#update(row, place);
        this.#rows.set(place, row);
        this.#room.append(row);
      }
    }
  }
}
