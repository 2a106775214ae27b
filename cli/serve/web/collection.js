// The first view: a place for a picture, and the indexed ones to pick from.
import {amendAddress} from './address.js';
import {ask} from './api.js';
import {indexingAdvice} from './commands.js';
import {html, show} from './dom.js';
import {counted, load, notice, paged} from './parts.js';
import {searchTile, tellApart} from './tiles.js';
import {chooseButton} from './upload.js';

const PAGE_SIZE = 120;
const TYPING_PAUSE = 250;

/**
 * @param {string} words
 * @param {AbortSignal} signal
 */
async function listImages(words, signal) {
  /** @type {(offset: number) => Promise<{total: number, images: import('./api.js').Indexed[]}>} */
  const getPage = offset => ask('images', {words: words || undefined, offset, limit: PAGE_SIZE}, signal);
  const first = await getPage(0);
  if (first.total === 0) {
    return [words ? notice('No file has all of these words in its path')
      : notice('The index is empty', ...indexingAdvice(await ask('info', {}, signal)))];
  }
  const grid = html('div', {class: 'grid'});
  const more = await paged(grid, first.total, signal, async offset => {
    const tiles = (offset === 0 ? first : await getPage(offset)).images.map(searchTile);
    tellApart([...grid.querySelectorAll('a'), ...tiles]);
    return tiles;
  });
  const hint = `${counted(first.total, 'image')}. Pick one to search for it.`;
  return [html('p', {class: 'faint', role: 'status'}, hint), grid, more];
}

/**
 * @param {Element} place
 * @param {URLSearchParams} parameters of the address, which keeps the filter
 * @param {AbortSignal} signal
 */
export function showCollection(place, parameters, signal) {
  const filter = html('input', {
    type: 'search', placeholder: 'Filter by path', 'aria-label': 'Filter by path', value: parameters.get('words') ?? '',
  });
  const list = html('div', {class: 'stack'});
  show(place,
    html('div', {class: 'invitation row'}, 'Drop or paste a picture to search for it, or', chooseButton('Choose a file')),
    html('div', {class: 'row'}, html('h1', {}, 'Collection'), filter),
    list);

  let listing = new AbortController();
  let timer = 0;
  function refresh() {
    listing.abort();
    listing = new AbortController();
    const current = AbortSignal.any([signal, listing.signal]);
    load(list, 'Loading…', current, () => listImages(filter.value.trim(), current));
  }
  filter.addEventListener('input', () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      amendAddress({words: filter.value || undefined});
      refresh();
    }, TYPING_PAUSE);
  });
  signal.addEventListener('abort', () => clearTimeout(timer));
  refresh();
}
