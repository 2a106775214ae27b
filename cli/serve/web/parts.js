// What the views share: notices, failures, and lists that come a page at a time.
import {awaitJob, thumbnail} from './api.js';
import {html, show, svg} from './dom.js';
import {listedBefore} from './places.js';

/** @typedef {import('./dom.js').Child} Child */

/**
 * @param {number} count
 * @param {string} one
 * @param {string} many
 */
export function counted(count, one, many = `${one}s`) {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
}

/** @param {number} bytes */
export function sized(bytes) {
  const step = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return `${(bytes / 1000 ** step).toFixed(step > 0 ? 1 : 0)} ${['B', 'kB', 'MB', 'GB', 'TB'][step]}`;
}

/**
 * @param {string} heading
 * @param {Child[]} explanation
 */
export function notice(heading, ...explanation) {
  return html('div', {class: 'notice stack', role: 'status'}, html('b', {}, heading),
    explanation.length > 0 && html('p', {}, ...explanation));
}

/** @param {string[]} messages */
export function warnings(messages) {
  return messages.map(message => html('p', {class: 'warning', role: 'status'}, message));
}

/** A failure that another try cannot mend. */
export class DeadEnd extends Error {
  /**
   * @param {string} heading
   * @param {string} message
   * @param {Element} wayOut
   */
  constructor(heading, message, wayOut) {
    super(message);
    this.heading = heading;
    this.wayOut = wayOut;
  }
}

/**
 * @param {Error} error
 * @param {() => void} retry
 */
function failure(error, retry) {
  const {heading, wayOut} = error instanceof DeadEnd ? error
    : {heading: 'That did not work', wayOut: html('button', {onclick: retry}, 'Try again')};
  return html('div', {class: 'notice failure stack', role: 'alert'},
    html('b', {}, heading), html('p', {}, error.message), wayOut);
}

/**
 * Fills a place with what `make` gives. Until then it says what is going on, and after a failure, why.
 * @param {Element} place
 * @param {string} doing
 * @param {AbortSignal} signal
 * @param {() => Promise<Child[]>} make
 */
export async function load(place, doing, signal, make) {
  show(place, notice(doing));
  place.setAttribute('aria-busy', 'true');
  /** @type {Child[]} */
  const children = await make().catch(error => [failure(error, () => load(place, doing, signal, make))]);
  if (!signal.aborted) {
    show(place, ...children);
    place.removeAttribute('aria-busy');
  }
}

/**
 * Runs a job over the whole collection, and shows its progress in a place.
 * @param {Element} place
 * @param {string} route
 * @param {import('./api.js').Parameters} parameters
 * @param {AbortSignal} signal
 */
export function watchJob(place, route, parameters, signal) {
  return awaitJob(route, parameters, signal, (stage, done, total) => show(place,
    notice('Going through the collection…', html('progress', total > 0 ? {value: done, max: total} : {}), ` ${stage}`)));
}

/**
 * All the groups of a job.
 * @param {Element} place for the progress
 * @param {string} route
 * @param {AbortSignal} signal
 * @returns {Promise<{groups: any[][], warnings: string[]}>}
 */
export async function fetchGroups(place, route, signal) {
  const limit = 10000;
  const first = await watchJob(place, route, {limit}, signal);
  /** @type {{images: any[]}[]} */
  let groups = first.groups;
  for (let offset = limit; offset < first.total; offset += limit) {
    groups = groups.concat((await awaitJob(route, {offset, limit, cached: true}, signal)).groups);
  }
  return {groups: groups.map(group => group.images), warnings: first.warnings};
}

/**
 * A video, or a RAW file that cannot be decoded, shows its ending instead.
 * @param {import('./api.js').Indexed} file
 */
export function smallPicture({id, path}) {
  return id > 0 ? html('img', {class: 'small-picture', alt: '', loading: 'lazy', src: thumbnail(id)})
    : html('span', {class: 'small-picture'}, path.slice(path.lastIndexOf('.') + 1).toUpperCase());
}

/**
 * A layer to put over a picture.
 * @param {{width: number, height: number}} size the picture's
 * @param {number[][][]} corners of each outline
 */
export function outlines({width, height}, corners) {
  return svg('svg', {class: 'outlines', viewBox: `0 0 ${width} ${height}`, 'aria-hidden': 'true'},
    ...corners.map(outline => svg('polygon', {points: outline.join(' ')})));
}

/**
 * Puts the first page into a list, or after Back as many as it had, and returns the place of the button that adds the next.
 * @param {Element} list
 * @param {number} total
 * @param {AbortSignal} signal
 * @param {(offset: number) => Promise<HTMLElement[]>} makePage
 */
export async function paged(list, total, signal, makePage) {
  const place = html('div');
  let left = total;
  async function addPage() {
    const items = await makePage(list.childElementCount);
    list.append(...items);
    left = items.length > 0 ? total - list.childElementCount : 0;
    return items;
  }

  /** @returns {Child} */
  function moreButton() {
    const onclick = () => load(place, 'Loading…', signal, async () => {
      const [first] = await addPage();
      // The button that had the focus is gone.
      (first?.querySelector('button') ?? first)?.focus({preventScroll: true});
      return [moreButton()];
    });
    return left > 0 && html('button', {onclick}, `Show more (${left.toLocaleString('en')} left)`);
  }

  list.setAttribute('data-paged', '');
  do {
    await addPage();
  } while (left > 0 && list.childElementCount < listedBefore());
  show(place, moreButton());
  return place;
}
