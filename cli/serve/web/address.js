// The address after the #, which names a view and holds its state, so that a reload and Back return to it.

/** @typedef {{id: number, path: string}} IndexedFile */

/** @param {string} url */
export function readAddress(url = location.href) {
  const [name, query] = new URL(url).hash.slice('#/'.length).split('?');
  return {name, parameters: new URLSearchParams(query)};
}

/**
 * The current address with these parameters set, or taken out where they are undefined.
 * @param {Record<string, string | undefined>} changes
 */
export function addressWith(changes, url = location.href) {
  const {name, parameters} = readAddress(url);
  for (const [key, value] of Object.entries(changes)) {
    if (value === undefined) {
      parameters.delete(key);
    } else {
      parameters.set(key, value);
    }
  }
  const query = `${parameters}`.replaceAll('%2C', ',');
  return `#/${name}${query && `?${query}`}`;
}

/**
 * Makes no new step in the history.
 * @param {Record<string, string | undefined>} changes
 */
export function amendAddress(changes) {
  history.replaceState(history.state, '', addressWith(changes));
}

/**
 * Files with the same bytes share an id, so a hash of the path tells them apart. The path itself may not be UTF-8.
 * @param {IndexedFile} file
 */
export function tagOf({id, path}) {
  const hash = path.split('').reduce((sum, unit) => Math.imul(sum ^ unit.charCodeAt(0), 0x01000193), 0x811c9dc5); // FNV-1a
  return `${id}-${(hash >>> 0).toString(36)}`;
}

/** @param {IndexedFile} file */
export function searchAddress(file) {
  return `#/search?id=${tagOf(file)}`;
}
