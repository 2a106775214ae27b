// Adding the searched picture to the index, or removing it, on a server that allows that.
import {searchAddress} from './address.js';
import {ask, remove} from './api.js';
import {html, show} from './dom.js';
import {counted, load} from './parts.js';

/** @typedef {import('./api.js').Picture} Picture */

/** @type {Map<string | undefined, string>} the names that uploads had, by the paths that the server gave them */
const formerNames = new Map();

/** @param {Picture} picture */
async function add({name, file}) {
  const added = await ask('images', {}, undefined, file);
  formerNames.set(added.path, name);
  location.hash = searchAddress(added);
}

/** @param {Picture} picture */
export function additionNote({name, path}) {
  return formerNames.has(path) && html('p', {class: 'card', role: 'status'},
    html('bdi', {}, formerNames.get(path)), ' was added to the index. The server saved it as ', html('b', {}, name), '.');
}

/**
 * @param {Picture} picture
 * @param {AbortSignal} signal
 */
export function changeButton(picture, signal) {
  const {id, path, isUnderKey, twins = 0} = picture;
  const place = html('div', {class: 'row'});
  const onclick = () => load(place, 'Working…', signal, async () => {
    if (id === undefined || path === undefined) {
      await add(picture);
    } else {
      await remove({id, path});
      location.hash = '#/';
    }
    return [];
  });
  const removal = `Remove from the index (${isUnderKey ? 'Gyre has no other copy' : 'the file stays'})`;
  show(place, html('button', {onclick}, id === undefined ? 'Add to the index' : removal),
    twins > 0 && html('small', {}, `${counted(twins, 'other file')} with the same bytes will stay in the index.`));
  return place;
}
