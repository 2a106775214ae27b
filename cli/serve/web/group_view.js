// One group: its files above, and two of them to compare below.
import {html, show} from './dom.js';
import {drop, fateOf, firstOf, isApart, keep, putFirst, reset, setApart} from './fates.js';
import {fileTable, shortPaths} from './file_table.js';
import {notice} from './parts.js';
import {Viewer} from './viewer.js';

/** @typedef {import('./api.js').Reviewed} Reviewed */

export class GroupView {
  /** @type {Reviewed[]} */ group = [];
  /** @type {Reviewed | undefined} on the left, in place of the best */ #pinned;
  /** @type {Viewer | undefined} */ viewer;
  /** @type {Reviewed[]} */ #pair = [];
  #viewing = new AbortController();
  #place = 1;
  #showsDifferences = false;
  #files = html('div', {class: 'files card'});
  #status = html('small', {role: 'status'});
  #comparison = html('div', {class: 'viewer'});

  /**
   * @param {(changes: import('./fates.js').Change[]) => void} decide
   * @param {boolean} canDecide
   * @param {AbortSignal} signal
   */
  constructor(decide, canDecide, signal) {
    this.decide = decide;
    this.canDecide = canDecide;
    this.groupButtons = html('div', {class: 'row'});
    this.viewButtons = html('div', {class: 'row'}, this.#status);
    this.element = html('section', {class: 'group', 'aria-label': 'The group'}, this.groupButtons, this.#files, this.#comparison);
    signal.addEventListener('abort', () => this.#viewing.abort());
  }

  get selected() {
    return this.group[this.#place];
  }

  /** @param {Reviewed[]} group */
  open(group) {
    const first = firstOf(group);
    this.group = group;
    this.#pinned = undefined;
    this.#place = group.indexOf(group.find(member => member.content !== first.content) ?? group[first === group[0] ? 1 : 0]);
    this.refresh();
  }

  /** @param {number} step */
  selectBy(step) {
    this.#place = (this.#place + step + this.group.length) % this.group.length;
    this.refresh();
    this.#files.querySelector('[aria-current]')?.scrollIntoView({block: 'nearest'});
  }

  togglePin() {
    this.#pinned = this.#pinned === this.selected ? undefined : this.selected;
    this.refresh();
  }

  toggleDifferences() {
    this.#showsDifferences = !this.#showsDifferences;
    show(this.#status);
    this.viewer?.showDifferences(this.#showsDifferences);
  }

  /** @type {import('./file_table.js').FileActions} */
  actions = {
    select: member => this.selectBy(this.group.indexOf(member) - this.#place),
    toggle: member => this.decide((fateOf(this.group, member).goes ? keep : drop)(this.group, [member])),
    putFirst: member => this.decide(putFirst(this.group, member)),
    toggleApart: member => this.decide(isApart(this.group, member)
      ? reset(this.group.filter(each => each.content === member.content)) : setApart(this.group, [member])),
  };

  refresh() {
    const focused = this.#files.contains(document.activeElement) && document.activeElement?.id;
    show(this.#files, fileTable(this.group, this.selected, this.actions, this.canDecide));
    if (focused) {
      document.getElementById(focused)?.focus();
    }
    const left = this.#pinned ?? firstOf(this.group);
    // With one file chosen for both sides, the last partner stays.
    const right = [this.selected, ...this.#pair, ...this.group]
      .find(member => member !== left && this.group.includes(member)) ?? left;
    if (left !== this.#pair[0] || right !== this.#pair[1]) {
      this.#compare([left, right]);
    }
  }

  /** @param {Reviewed[]} pair */
  #compare(pair) {
    this.#pair = pair;
    this.#viewing.abort();
    this.#viewing = new AbortController();
    show(this.#status);
    if (pair[0].id === 0) {
      this.viewer = undefined;
      this.#comparison.removeAttribute('aria-busy');
      show(this.#comparison, notice('Nothing to show', 'These files have the same bytes. Gyre cannot decode them.'));
      return;
    }
    const viewer = this.viewer = new Viewer(pair, pair.map(shortPaths(this.group)),
      message => show(this.#status, message), this.#viewing.signal);
    show(this.#comparison, ...viewer.panes, this.viewButtons);
    this.#comparison.ariaBusy = 'true';
    viewer.loaded.then(() => this.viewer === viewer && this.#comparison.removeAttribute('aria-busy'));
    viewer.showDifferences(this.#showsDifferences);
  }
}
