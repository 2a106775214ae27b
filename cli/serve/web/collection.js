// The first view: a place for a picture, and the indexed ones to pick from.
import {ask} from './api.js';
import {indexingAdvice} from './commands.js';
import {html, show} from './dom.js';
import {counted, load, notice, paged, searchTile} from './parts.js';

const PAGE_SIZE = 120;
const TYPING_PAUSE = 250;

/**
 * @param {string} name
 * @param {AbortSignal} signal
 */
async function listImages(name, signal) {
  /** @type {(offset: number) => Promise<{total: number, images: import('./api.js').Indexed[]}>} */
  const getPage = offset => ask('images', {name: name || undefined, offset, limit: PAGE_SIZE}, signal);
  const first = await getPage(0);
  if (first.total === 0) {
    return [name ? notice('No file has that in its path')
      : notice('The index is empty', ...indexingAdvice(await ask('info', {}, signal)))];
  }
  const grid = html('div', {class: 'grid'});
  const more = await paged(grid, first.total, signal,
    async offset => (offset === 0 ? first : await getPage(offset)).images.map(searchTile));
  const hint = `${counted(first.total, 'image')}. Pick one to search for it.`;
  return [html('p', {class: 'faint', role: 'status'}, hint), grid, more];
}

/**
 * @param {Element} place
 * @param {(file: File | undefined) => void} searchFor
 * @param {AbortSignal} signal
 */
export function showCollection(place, searchFor, signal) {
  const picker = html('input', {type: 'file', hidden: true});
  picker.addEventListener('change', () => searchFor(picker.files?.[0]));
  const filter = html('input', {type: 'search', placeholder: 'Filter by path', 'aria-label': 'Filter by path'});
  const list = html('div', {class: 'stack'});
  show(place,
    html('div', {class: 'invitation row'}, 'Drop or paste a picture to search for it, or', picker,
      html('button', {class: 'primary', onclick: () => picker.click()}, 'Choose a file')),
    html('div', {class: 'row'}, html('h1', {}, 'Collection'), filter),
    list);

  let listing = new AbortController();
  let timer = 0;
  function refresh() {
    listing.abort();
    listing = new AbortController();
    const current = AbortSignal.any([signal, listing.signal]);
    load(list, 'Loading…', current, () => listImages(filter.value, current));
  }
  filter.addEventListener('input', () => {
    clearTimeout(timer);
    timer = setTimeout(refresh, TYPING_PAUSE);
  });
  refresh();
}
