// Files as the user sees them: a tile in a grid, or a whole path to copy.
import {searchAddress} from './address.js';
import {nameOf, thumbnail} from './api.js';
import {html, show} from './dom.js';

/** Cameras name the last folder alike, as DCIM, so the one above it is shown too. */
const FEWEST_FOLDERS = 2;

/**
 * @param {string} path
 * @param {number} count
 */
function lastFolders(path, count) {
  return path.split('/').slice(-count - 1, -1).join('/');
}

/**
 * @param {'a' | 'button'} tag
 * @param {import('./dom.js').Attributes} attributes
 * @param {import('./address.js').IndexedFile} file
 * @param {import('./dom.js').Child[]} captions
 */
export function tile(tag, attributes, {id, path}, ...captions) {
  return html(tag, {...attributes, class: `tile ${attributes.class ?? ''}`, title: path},
    html('img', {loading: 'lazy', alt: '', src: thumbnail(id)}), html('span', {}, nameOf(path)),
    html('small', {}, lastFolders(path, FEWEST_FOLDERS)), ...captions);
}

/** @param {import('./address.js').IndexedFile} file */
export function searchTile(file) {
  return tile('a', {href: searchAddress(file)}, file);
}

/**
 * Shows more of the folders of any tiles that would otherwise read the same.
 * @param {HTMLElement[]} tiles
 */
export function tellApart(tiles, folders = FEWEST_FOLDERS) {
  /** @type {Map<string, HTMLElement[]>} */
  const byLabel = new Map();
  for (const each of tiles) {
    const label = `${lastFolders(each.title, folders)}/${nameOf(each.title)}`;
    const namesakes = byLabel.get(label) ?? [];
    namesakes.push(each);
    byLabel.set(label, namesakes);
  }
  for (const namesakes of byLabel.values()) {
    if (namesakes.length > 1 && namesakes.some(each => each.title.split('/').length > folders + 1)) {
      for (const each of namesakes) {
        each.querySelector('small')?.replaceChildren(lastFolders(each.title, folders + 1));
      }
      tellApart(namesakes, folders + 1);
    }
  }
  return tiles;
}

/** @param {string} path */
export function pathLine(path) {
  const text = html('code', {}, path);
  const button = html('button', {'aria-label': `Copy the path of ${nameOf(path)}`}, 'Copy');
  button.addEventListener('click', async () => {
    getSelection()?.selectAllChildren(text);
    // Over plain HTTP to another machine, a page has no navigator.clipboard.
    const isCopied = await navigator.clipboard?.writeText(path).then(() => true, () => false) || document.execCommand('copy');
    show(button, isCopied ? 'Copied' : 'Press Ctrl+C');
  });
  return html('div', {class: 'path'}, text, button);
}
