// One picture, and its hits.
import {amendAddress, readAddress} from './address.js';
import {ask, indexedPicture, Refusal} from './api.js';
import {cropper} from './cropper.js';
import {html, show} from './dom.js';
import {LENGTHS, listHits} from './hits.js';
import {additionNote, changeButton} from './index_changes.js';
import {openMatch} from './match.js';
import {DeadEnd, load} from './parts.js';
import {pathLine} from './tiles.js';
import {chooseButton, readUpload} from './upload.js';

/** @typedef {import('./api.js').Box} Box */
/** @typedef {import('./api.js').Picture} Picture */

/**
 * @param {URLSearchParams} parameters
 * @param {import('./api.js').Info} info
 * @param {AbortSignal} signal
 */
function readPicture(parameters, info, signal) {
  if (parameters.has('upload')) {
    return readUpload(Number(parameters.get('upload')), info.upload_limit, signal);
  }
  return indexedPicture(parameters.get('id') ?? '', signal).catch(error => {
    throw error instanceof Refusal && error.status === 404
      ? new DeadEnd('This picture is not in the index', 'It may have been removed, or the index may have been rebuilt.',
        html('a', {href: '#/'}, 'Go to the collection'))
      : error;
  });
}

/** One that makes no sense counts as none. */
function boxInAddress() {
  const text = readAddress().parameters.get('box') ?? '';
  return /^\d+,\d+(,[1-9]\d*){2}$/.test(text) ? /** @type {Box} */ (text.split(',').map(Number)) : undefined;
}

/**
 * After a reload, or a step in the history.
 * @param {Picture} picture
 * @param {AbortSignal} signal
 */
function openHitInAddress(picture, signal) {
  const tag = readAddress().parameters.get('open');
  if (tag && !document.querySelector('dialog')) {
    openMatch(picture, boxInAddress(), tag, signal);
  }
}

/**
 * @param {Element} place
 * @param {URLSearchParams} parameters of the address, which names an upload or an indexed file
 * @param {AbortSignal} signal
 */
export function showSearch(place, parameters, signal) {
  const results = html('div', {class: 'stack'});
  const layer = html('div');
  let searching = new AbortController();

  load(place, 'Reading the picture…', signal, async () => {
    const info = await ask('info', {}, signal);
    const picture = await readPicture(parameters, info, signal);
    signal.throwIfAborted();

    /** @param {number} length */
    function search(length) {
      show(layer);
      searching.abort();
      searching = new AbortController();
      const current = {picture, box: boxInAddress(), layer, signal: AbortSignal.any([signal, searching.signal])};
      load(results, 'Searching…', current.signal, () => listHits(results, current, length));
    }

    const boxTool = cropper(picture, boxInAddress(), layer, box => {
      amendAddress({box: box?.join(), shown: undefined});
      search(LENGTHS[0]);
    });
    search(LENGTHS.find(length => length === Number(parameters.get('shown'))) ?? LENGTHS[0]);
    openHitInAddress(picture, signal);
    addEventListener('hashchange', () => openHitInAddress(picture, signal), {signal});
    return [html('div', {class: 'search'},
      html('div', {class: 'stack'}, html('h1', {}, picture.name), additionNote(picture), picture.path && pathLine(picture.path),
        ...boxTool, html('div', {class: 'row'}, picture.file && chooseButton('Choose another'),
          info.writable && changeButton(picture, signal))),
      results)];
  });
}
