// The review of the groups of copies. Choices go into the index; nothing is moved or deleted from here.
import {ask} from './api.js';
import {command, indexingAdvice, keepFlags} from './commands.js';
import {allSaved, Decisions} from './decisions.js';
import {html, show} from './dom.js';
import {leaving} from './fates.js';
import {Filters} from './filters.js';
import {showFinish} from './finish.js';
import {GroupList} from './group_list.js';
import {GroupView} from './group_view.js';
import {commandButton, listenForKeys, showKeys} from './keys.js';
import {counted, fetchGroups, load, notice, sized, warnings} from './parts.js';
import {reviewCommands} from './review_commands.js';

/** @typedef {import('./api.js').Reviewed[]} Group */

// Browsers limit how often the address may change.
const ADDRESS_PAUSE = 100;

/** Where the review was left, for a link that does not say, or an address that had not caught up. */
let lastParameters = new URLSearchParams();
let lastAddress = '';

/** @param {Group} group */
const keyOf = group => group[0].content.slice(0, 12);

export class Review {
  /** @type {Group[]} */ listed = [];
  place = 0;
  #heading = html('h1');
  #tally = html('span', {role: 'status'});
  #message = html('span');
  #nothing = notice('No group fits the filters');
  #timer = 0;

  /**
   * @param {import('./api.js').Info} info
   * @param {Group[]} groups
   * @param {URLSearchParams} parameters
   * @param {AbortSignal} signal
   */
  constructor(info, groups, parameters, signal) {
    this.info = info;
    this.groups = groups;
    this.signal = signal;
    this.decisions = new Decisions(() => this.#refresh(), message =>
      show(this.#message, html('span', {role: 'alert'}, `Not recorded: ${message}. `),
        html('button', {onclick: () => location.reload()}, 'Look again')));
    this.filters = new Filters(groups, parameters, () => this.#list(this.view.group[0] && keyOf(this.view.group)));
    this.list = new GroupList(place => this.open(place), () => this.#remember());
    this.view = new GroupView(changes => this.decide(changes), info.reviewable, signal);
    this.commands = reviewCommands(this);
    listenForKeys(Object.values(this.commands), signal);
  }

  /** @param {string[]} messages the job's warnings */
  layOut(messages) {
    /** @type {(labels: Record<string, string>) => HTMLElement[]} */
    const buttons = labels => Object.entries(labels)
      .map(([name, label]) => commandButton(this.commands[name], label, this.info.reviewable));
    const [finish] = buttons({finish: 'Tidy up'});
    finish.classList.add('primary');
    this.view.groupButtons.append(...buttons({previous: 'Previous', next: 'Next', dropRest: 'Drop all but the best',
      keepAll: 'Keep all', allApart: 'Not copies', reset: 'Reset'}));
    this.view.viewButtons.prepend(...buttons({zoomOut: 'Out', zoomIn: 'In', fit: 'Fit', fullSize: '100%',
      differences: 'Differences', visit: 'Next difference', pin: 'Hold left'}));
    return html('div', {class: 'review'},
      html('div', {class: 'wide stack'},
        html('div', {class: 'row'}, this.#heading, this.#message, this.#tally,
          ...buttons({undo: 'Undo', redo: 'Redo', help: 'Keys'}), finish),
        !this.info.reviewable && html('p', {class: 'warning'}, 'This server only shows. To make choices, start it as ',
          command(this.info, 'serve', `${keepFlags(this.info)}--review`)),
        ...warnings(messages)),
      html('div', {class: 'wide row'}, ...Object.values(this.filters.fields),
        html('span', {class: 'faint last'}, 'In all listed:'),
        ...buttons({bulkDrop: 'Drop all but the best', bulkKeep: 'Keep', bulkPrefer: 'Prefer folder', bulkReset: 'Reset'})),
      this.list.element, this.view.element, this.#nothing);
  }

  /**
   * Once it is in the page.
   * @param {URLSearchParams} parameters
   */
  start(parameters) {
    this.#list(parameters.get('group'));
    if (parameters.has('top')) {
      this.list.top = Number(parameters.get('top'));
    }
  }

  /** @param {string | null | undefined} key of the group to open, if it is listed */
  #list(key) {
    this.listed = this.filters.apply();
    this.list.setGroups(this.listed);
    this.view.element.hidden = this.listed.length === 0;
    this.#nothing.hidden = this.listed.length > 0;
    this.open(this.listed.findIndex(group => keyOf(group) === key));
    this.#refresh();
  }

  /** @param {number} place */
  open(place) {
    this.place = Math.max(Math.min(place, this.listed.length - 1), 0);
    if (this.listed.length > 0) {
      this.list.select(this.place);
      this.view.open(this.listed[this.place]);
    }
    this.#remember();
  }

  /**
   * @param {import('./fates.js').Change[]} changes
   * @param {boolean} isBulk
   */
  decide(changes, isBulk = false) {
    if (this.info.reviewable) {
      const count = changes.filter(({member, choice}) => member.choice !== choice).length;
      show(this.#message, (isBulk || count === 0) && html('span', {role: 'status'},
        count > 0 ? `${counted(count, 'choice')} made.` : 'That changes nothing.'));
      this.decisions.make(changes);
    }
  }

  finish() {
    showFinish(this.info, this.groups, this.signal);
  }

  help() {
    showKeys(Object.values(this.commands), this.signal);
  }

  #refresh() {
    const fates = this.groups.flatMap(leaving);
    const unproven = fates.filter(fate => !fate.isProven).length;
    const total = counted(this.groups.length, 'group');
    const bytes = fates.reduce((sum, {member}) => sum + member.bytes, 0);
    show(this.#heading, this.listed.length === this.groups.length ? `${total} of copies`
      : `${this.listed.length.toLocaleString('en')} of ${total}`);
    show(this.#tally, `${counted(fates.length, 'file')} to go, ${sized(bytes)} to gain`,
      unproven > 0 && ` (${unproven.toLocaleString('en')} only by your choice)`,
      this.info.reviewable && html('small', {}, this.decisions.isSaved ? ' · saved' : ' · saving…'));
    this.list.refresh();
    if (this.listed.length > 0) {
      this.view.refresh();
    }
  }

  /** The address has the filters and the place, so a reload and Back return there. */
  #remember() {
    const parameters = lastParameters = new URLSearchParams([...this.filters.parameters, ['top', `${this.list.top}`],
      ...this.listed.length > 0 ? [['group', keyOf(this.listed[this.place])]] : []]);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      if (this.signal.aborted) {
        return;
      }
      if (document.querySelector('dialog')) {
        // The current step in the history is the dialog's.
        this.#remember();
      } else {
        history.replaceState({...history.state, followsView: false}, '', `#/duplicates?${parameters}`);
        lastAddress = location.hash;
      }
    }, ADDRESS_PAUSE);
  }
}

/**
 * @param {Element} place
 * @param {URLSearchParams} given
 * @param {AbortSignal} signal
 */
export function showDuplicates(place, given, signal) {
  const parameters = given.size > 0 && location.hash !== lastAddress ? given : lastParameters;
  load(place, 'Looking for copies…', signal, async () => {
    await allSaved();
    const info = await ask('info', {}, signal);
    const found = await fetchGroups(place, 'review', signal);
    if (found.groups.length === 0) {
      return [...warnings(found.warnings), info.images === 0 ? notice('The index is empty', ...indexingAdvice(info))
        : notice('No copies', 'No indexed image is a copy of another.')];
    }
    const review = new Review(info, found.groups, parameters, signal);
    const element = review.layOut(found.warnings);
    // The list needs its height before it can scroll.
    const observer = new ResizeObserver(() => {
      observer.disconnect();
      review.start(parameters);
    });
    observer.observe(element);
    return [element];
  });
}
