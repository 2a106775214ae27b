// The hits of one search, verified and not, as tiles.
import {amendAddress, tagOf} from './address.js';
import {ask} from './api.js';
import {html, show} from './dom.js';
import {openMatch} from './match.js';
import {counted, load, notice, outlines, warnings} from './parts.js';
import {tellApart, tile} from './tiles.js';
import {withName} from './upload.js';

/** @typedef {import('./api.js').Hit} Hit */
/** @typedef {{picture: import('./api.js').Picture, box?: import('./api.js').Box, layer: Element, signal: AbortSignal}} Search */

/** How many verified matches are shown at first, and after each "Show more". The API gives up to 1,000 hits. */
export const LENGTHS = [60, 240, 960];
const UNVERIFIED_SHOWN = 20;

/**
 * @param {Search} search
 * @param {number} length
 */
async function fetchHits({picture, box, signal}, length) {
  // One more shows whether the verified ones go on, and another is for the picture itself.
  const top = length + UNVERIFIED_SHOWN + 2;
  /** @type {{hits: Hit[], warnings: string[]}} */
  const answer = await ask('search', {id: picture.id, box, top}, signal, picture.file);
  const hits = answer.hits.filter(hit => hit.image !== picture.path);
  const verified = hits.filter(hit => hit.verified);
  const isCut = answer.hits.length === top && verified.length > length;
  return {
    isCut,
    verified: isCut ? verified.slice(0, length) : verified,
    unverified: isCut ? [] : hits.filter(hit => !hit.verified).slice(0, UNVERIFIED_SHOWN),
    messages: answer.warnings.map(message => withName(message, picture.file)),
  };
}

/**
 * @param {Search} search
 * @param {Hit[]} hits
 */
function hitGrid({picture, box, signal}, hits) {
  return html('div', {class: 'grid'}, ...tellApart(hits.map(hit => {
    const file = {id: hit.id, path: hit.image};
    return tile('button', {class: hit.verified ? 'good' : '', onclick: () => openMatch(picture, box, tagOf(file), signal)}, file,
      hit.corners_in === 'image' && outlines(hit, hit.corners),
      hit.verified && html('b', {}, `${counted(hit.inliers, 'inlier')}${hit.mirrored ? ', mirrored' : ''}`));
  })));
}

/**
 * @param {Element} results
 * @param {Search} search
 * @param {number} length so far
 */
function moreButton(results, search, length) {
  const next = LENGTHS.find(each => each > length);
  if (!next) {
    return html('p', {class: 'faint'}, 'The page shows no more than these. For the rest, use ',
      html('code', {}, 'gyre query --top'), '.');
  }
  const place = html('div');
  const onclick = () => load(place, 'Searching…', search.signal, async () => {
    const children = await listHits(results, search, next);
    amendAddress({shown: `${next}`});
    show(results, ...children);
    /** @type {HTMLElement | undefined} */ (results.querySelectorAll('.tile')[length])?.focus({preventScroll: true});
    return [];
  });
  show(place, html('button', {onclick}, 'Show more'));
  return place;
}

/**
 * Also outlines on the search's layer the hits that are parts of the picture.
 * @param {Element} results where the caller puts what this returns
 * @param {Search} search
 * @param {number} length one of LENGTHS
 * @returns {Promise<import('./dom.js').Child[]>}
 */
export async function listHits(results, search, length) {
  const {verified, unverified, isCut, messages} = await fetchHits(search, length);
  const parts = [...verified, ...unverified].flatMap(hit => hit.corners_in === 'query' ? hit.corners : []);
  show(search.layer, outlines(search.picture, parts));
  const count = counted(verified.length, 'verified match', 'verified matches');
  return [
    ...warnings(messages),
    verified.length === 0
      ? notice('No verified match', 'No other indexed image shows the same thing, as far as its geometry can tell.',
        search.box && ' A larger box, with more detail in it, may find one.')
      : html('section', {class: 'card stack', 'aria-label': 'Verified'},
        html('h2', {role: 'status'}, isCut ? `The first ${count}` : count),
        hitGrid(search, verified), isCut && moreButton(results, search, length)),
    unverified.length > 0 && html('section', {class: 'stack', 'aria-label': 'Unverified'},
      html('h2', {}, 'Unverified ', html('small', {}, 'weak matches, or only alike')), hitGrid(search, unverified)),
  ];
}
