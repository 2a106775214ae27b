// The choices so far: shown at once, recorded in the index in order, and open to undo.
import {ask, percentEncoded} from './api.js';

/** @typedef {import('./fates.js').Change} Change */

/** @type {Promise<unknown>} the last request to record some; it outlasts the view */
let saving = Promise.resolve();
let unsaved = 0;

addEventListener('beforeunload', event => unsaved > 0 && event.preventDefault());

export function allSaved() {
  return saving;
}

/** @param {Change} change */
function lineOf({member, choice, other}) {
  return `${choice} ${member.content} ${other || '-'} ${percentEncoded(member.path)}\n`;
}

/**
 * @param {Change[]} changes
 * @returns {Change[]} those that take them back
 */
function apply(changes) {
  return changes.map(({member, choice, other}) => {
    const before = {member, choice: member.choice, other: member.other};
    Object.assign(member, {choice, other});
    return before;
  });
}

export class Decisions {
  /** @type {Change[][]} */ past = [];
  /** @type {Change[][]} */ future = [];
  /** @type {Change[][]} how to take back each step that the server does not have yet */ #pending = [];

  /**
   * @param {() => void} onChange
   * @param {(message: string) => void} onRefusal
   */
  constructor(onChange, onRefusal) {
    this.onChange = onChange;
    this.onRefusal = onRefusal;
  }

  get isSaved() {
    return this.#pending.length === 0;
  }

  /** @param {Change[]} changes */
  make(changes) {
    if (changes.length > 0) {
      this.future = [];
      this.#step(changes, this.past);
    }
  }

  undo() {
    this.#step(this.past.pop(), this.future);
  }

  redo() {
    this.#step(this.future.pop(), this.past);
  }

  /**
   * @param {Change[] | undefined} changes
   * @param {Change[][]} history gets the way back
   */
  #step(changes, history) {
    if (changes) {
      const back = apply(changes);
      history.push(back);
      this.#pending.push(back);
      unsaved++;
      saving = saving.then(() => this.#record(changes, back)).finally(() => unsaved--);
      this.onChange();
    }
  }

  /**
   * After a refusal the later steps fall too, because they may have built on this one.
   * @param {Change[]} changes
   * @param {Change[]} back
   */
  async #record(changes, back) {
    if (this.#pending[0] !== back) {
      return;
    }
    try {
      await ask('decisions', {}, undefined, new Blob(changes.map(lineOf), {type: 'text/plain'}));
      this.#pending.shift();
    } catch (error) {
      const failed = this.#pending.splice(0).reverse();
      failed.forEach(apply);
      this.past = this.past.filter(step => !failed.includes(step));
      this.future = [];
      this.onRefusal(/** @type {Error} */ (error).message);
    }
    this.onChange();
  }
}
