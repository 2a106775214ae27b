// The sets of images that overlap.
import {ask, awaitJob} from './api.js';
import {collage} from './collage.js';
import {command, indexingAdvice} from './commands.js';
import {html, show} from './dom.js';
import {counted, load, notice, paged, searchTile, watchJob} from './parts.js';

const SHOWN_AT_ONCE = 10;
const PAIRS_USED = 1000;

/**
 * @param {{set: number, images: import('./api.js').Indexed[]}} found
 * @param {AbortSignal} signal
 */
async function setCard({set, images}, signal) {
  const {pairs, total} = await awaitJob('pairs', {set, limit: PAIRS_USED, cached: true}, signal);
  const picture = collage(images, pairs);
  const grid = html('div', {class: 'grid'});
  return html('section', {class: 'card stack', tabindex: -1},
    html('h2', {}, `Set ${set} `, html('small', {}, `${counted(images.length, 'image')}, ${counted(total, 'pair')}`)),
    picture,
    html('details', {open: !picture, ontoggle: () => show(grid, ...images.map(searchTile))},
      html('summary', {}, 'Its images'), grid));
}

/**
 * @param {Element} place
 * @param {AbortSignal} signal
 */
export function showPanoramas(place, signal) {
  load(place, 'Looking for overlaps…', signal, async () => {
    const info = await ask('info', {}, signal);
    const first = await watchJob(place, 'sets', {limit: SHOWN_AT_ONCE}, signal);
    if (first.total === 0) {
      return [info.images === 0 ? notice('The index is empty', ...indexingAdvice(info))
        : notice('No panoramas', 'No two indexed images overlap.')];
    }
    const list = html('div', {class: 'stack'});
    const more = await paged(list, first.total, signal, async offset => {
      const {sets} = offset === 0 ? first : await awaitJob('sets', {offset, limit: SHOWN_AT_ONCE, cached: true}, signal);
      return Promise.all(sets.map((/** @type {Parameters<typeof setCard>[0]} */ found) => setCard(found, signal)));
    });
    return [
      html('h1', {}, `${counted(first.total, 'set')} of overlapping images`),
      html('p', {class: 'faint'}, 'These are only laid side by side. To stitch them: ',
        command(info, 'pairs', '--hugin FOLDER')),
      list, more,
    ];
  });
}
