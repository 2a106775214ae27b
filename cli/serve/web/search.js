// One picture, and its hits.
import {ask, indexedPicture, remove, uploadedPicture} from './api.js';
import {cropper} from './cropper.js';
import {html, show} from './dom.js';
import {openMatch} from './match.js';
import {counted, load, notice, outlines, tile, warnings} from './parts.js';

/** @typedef {import('./api.js').Box} Box */
/** @typedef {import('./api.js').Picture} Picture */

const TOP = 60;
const UNVERIFIED_SHOWN = 20;

/**
 * @param {Picture} picture
 * @param {Box | undefined} box
 * @param {Element} layer over the picture, for the hits that are parts of it
 * @param {AbortSignal} signal
 */
async function findHits(picture, box, layer, signal) {
  /** @type {{hits: import('./api.js').Hit[], warnings: string[]}} */
  const answer = await ask('search', {id: picture.id, box, top: TOP}, signal, picture.file);
  // Another file with the same bytes is worth showing, but not the picture itself.
  const itself = answer.hits.findIndex(hit => hit.id === picture.id);
  const hits = answer.hits.filter((_, i) => i !== itself);
  show(layer, outlines(picture, hits.flatMap(hit => hit.corners_in === 'query' ? hit.corners : [])));

  /** @type {(hit: import('./api.js').Hit) => HTMLElement} */
  const hitTile = hit => tile('button',
    {class: hit.verified ? 'good' : '', onclick: () => openMatch(picture, box, hit.id, signal)}, hit.id, hit.image,
    hit.corners_in === 'image' && outlines(hit, hit.corners),
    hit.verified && html('b', {}, `${counted(hit.inliers, 'inlier')}${hit.mirrored ? ', mirrored' : ''}`));
  const verified = hits.filter(hit => hit.verified).map(hitTile);
  const others = hits.filter(hit => !hit.verified).slice(0, UNVERIFIED_SHOWN).map(hitTile);
  return [
    ...warnings(answer.warnings),
    verified.length === 0
      ? notice('No verified match', 'No other indexed image shows the same thing, as far as its geometry can tell.')
      : html('section', {class: 'card stack', 'aria-label': 'Verified'},
        html('h2', {role: 'status'}, counted(verified.length, 'verified match', 'verified matches')),
        html('div', {class: 'grid'}, ...verified)),
    others.length > 0 && html('section', {class: 'stack', 'aria-label': 'Unverified'},
      html('h2', {}, 'Unverified ', html('small', {}, 'weak matches, or only alike')),
      html('div', {class: 'grid'}, ...others)),
  ];
}

/**
 * @param {Picture} picture
 * @param {AbortSignal} signal
 */
function changeButton({id, file}, signal) {
  const place = html('div');
  const change = () => load(place, 'Working…', signal, async () => {
    if (id === undefined) {
      location.hash = `#/search?id=${(await ask('images', {}, undefined, file)).id}`;
    } else {
      await remove(id);
      location.hash = '#/';
    }
    return [];
  });
  const label = id === undefined ? 'Add to the index' : 'Remove from the index (the file stays)';
  show(place, html('button', {onclick: change}, label));
  return place;
}

/**
 * @param {Element} place
 * @param {File | number} source an upload, or an image's id
 * @param {URLSearchParams} parameters of the address, which keeps the box
 * @param {AbortSignal} signal
 */
export function showSearch(place, source, parameters, signal) {
  const results = html('div', {class: 'stack'});
  const layer = html('div');
  let searching = new AbortController();

  load(place, 'Reading the picture…', signal, async () => {
    const [picture, info] = await Promise.all([
      typeof source === 'number' ? indexedPicture(source, signal) : uploadedPicture(source, signal),
      ask('info', {}, signal),
    ]);
    const whole = html('button', {}, 'Search for the whole picture');

    /** @param {Box | undefined} box */
    function search(box) {
      parameters.delete('box');
      history.replaceState(null, '', `#/search?${parameters}${box ? `&box=${box}` : ''}`);
      whole.hidden = !box;
      show(layer);
      searching.abort();
      searching = new AbortController();
      const current = AbortSignal.any([signal, searching.signal]);
      load(results, 'Searching…', current, () => findHits(picture, box, layer, current));
    }

    const box = /** @type {Box | undefined} */ (parameters.get('box')?.split(',').map(Number));
    const {element, clear} = cropper(picture, box, search);
    element.append(layer);
    whole.addEventListener('click', () => {
      clear();
      element.focus();
    });
    signal.throwIfAborted();
    search(box);
    return [html('div', {class: 'search'},
      html('div', {class: 'stack'}, html('h1', {}, picture.name), element,
        html('small', {id: 'keys'}, 'Drag a box to search for a part. With the keys: arrows move it, Shift and arrows size it, ',
          'Enter searches, Escape clears.'),
        html('div', {class: 'row'}, whole, info.writable && changeButton(picture, signal))),
      results)];
  });
}
