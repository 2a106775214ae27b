// All that can be done in a review.
import {drop, firstOf, keep, putFirst, reset, setApart} from './fates.js';

/** @typedef {import('./keys.js').Command} Command */
/** @typedef {import('./api.js').Reviewed[]} Group */

const PAN_STEP = 80;
const PAGE = 10;

/**
 * @param {import('./duplicates.js').Review} review
 * @returns {Record<string, Command>}
 */
export function reviewCommands(review) {
  const {view, filters, decisions} = review;
  /** @type {(name: string, keys: string, run: () => void) => Command} */
  const plain = (name, keys, run) => ({name, keys: keys.split(' '), run});
  /** @type {(name: string, keys: string, run: () => void) => Command} */
  const inGroup = (name, keys, run) => plain(name, keys, () => review.listed.length > 0 && run());
  /** @type {(name: string, keys: string, run: () => void) => Command} */
  const choice = (name, keys, run) => ({...inGroup(name, keys, run), decides: true});
  /** @type {(name: string, keys: string, choose: (group: Group) => import('./fates.js').Change[]) => Command} */
  const bulk = (name, keys, choose) => choice(name, keys, () => review.decide(review.listed.flatMap(choose), true));

  return {
    next: inGroup('The next group', 'j Down', () => review.open(review.place + 1)),
    previous: inGroup('The previous group', 'k Up', () => review.open(review.place - 1)),
    onward: inGroup('Ten groups on', 'PageDown', () => review.open(review.place + PAGE)),
    back: inGroup('Ten groups back', 'PageUp', () => review.open(review.place - PAGE)),
    start: inGroup('The first group', 'Home', () => review.open(0)),
    end: inGroup('The last group', 'End', () => review.open(Infinity)),
    nextFile: inGroup('Select the next file, and show it on the right', 'l Right', () => view.selectBy(1)),
    previousFile: inGroup('Select the previous file', 'h Left', () => view.selectBy(-1)),

    toggle: choice('Drop this file, or keep it', 'x', () => view.actions.toggle(view.selected)),
    putFirst: choice('Make this file the best: it stays', 'b', () => view.actions.putFirst(view.selected)),
    apart: choice('This file is no copy, or is one after all', 'n', () => view.actions.toggleApart(view.selected)),
    dropRest: choice('Drop all but the best, in this group', 'a', () => review.decide(drop(view.group, view.group))),
    keepAll: choice('Keep all, in this group', 's', () => review.decide(keep(view.group, view.group))),
    allApart: choice('These are not copies', 'g', () => review.decide(setApart(view.group, view.group))),
    reset: choice('Leave this group to Gyre again', 'r', () => review.decide(reset(view.group))),

    bulkDrop: bulk('Drop all but the best among the listed files, but none that you chose to keep', 'A',
      group => drop(group, filters.filesOf(group).filter(member => member.choice !== 'keep'))),
    bulkKeep: bulk('Keep all the listed files', 'S', group => keep(group, filters.filesOf(group))),
    bulkPrefer: bulk('Of files with the same bytes, make the one that the folder filter finds the best', 'B', group => {
      const first = firstOf(group);
      const twin = group.find(member => member.content === first.content && filters.isInFolder(member));
      return twin && !filters.isInFolder(first) && first.choice !== 'first' ? putFirst(group, twin) : [];
    }),
    bulkReset: bulk('Leave all the listed groups to Gyre again', 'R', reset),
    undo: {...plain('Undo', 'u Ctrl+z', () => decisions.undo()), decides: true},
    redo: {...plain('Redo', 'U Ctrl+Z Ctrl+y', () => decisions.redo()), decides: true},

    pin: inGroup('Hold this file on the left, in place of the best', 'c', () => view.togglePin()),
    zoomIn: inGroup('Zoom in', '+ =', () => view.viewer?.zoomBy(Math.SQRT2)),
    zoomOut: inGroup('Zoom out', '-', () => view.viewer?.zoomBy(Math.SQRT1_2)),
    fit: inGroup('Show the whole picture', '0', () => view.viewer?.fit()),
    fullSize: inGroup('Show every pixel', '1', () => view.viewer?.showFullSize()),
    panLeft: inGroup('Pan left', 'Shift+Left', () => view.viewer?.pan(-PAN_STEP, 0)),
    panRight: inGroup('Pan right', 'Shift+Right', () => view.viewer?.pan(PAN_STEP, 0)),
    panUp: inGroup('Pan up', 'Shift+Up', () => view.viewer?.pan(0, -PAN_STEP)),
    panDown: inGroup('Pan down', 'Shift+Down', () => view.viewer?.pan(0, PAN_STEP)),
    differences: inGroup('Show where the two differ', 'd', () => view.toggleDifferences()),
    visit: inGroup('Zoom in on the next difference', 'e', () => view.viewer?.visitDifference()),

    filter: plain('Filter by folder or name', '/', () => filters.fields.folder.focus()),
    finish: plain('The command that moves the files', 't', () => review.finish()),
    help: plain('These keys', '?', () => review.help()),
  };
}
