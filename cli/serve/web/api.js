// The server's API, as openapi.json describes it.
import {tagOf} from './address.js';

/** @typedef {{id: number, path: string, width: number, height: number, key?: string}} Indexed */
/** @typedef {Indexed & {bytes: number, relations: string[], surplus: boolean, reason: string}} Member */
/** @typedef {'none' | 'first' | 'keep' | 'drop' | 'apart'} Choice */
/** @typedef {{content: string, choice: Choice, other: string, tie: string, can_be_first: boolean, raw: boolean}} Standing */
/** @typedef {Member & Standing & {companions: string, modified: number, taken: string, to_first: number[] | null}} Reviewed */
/** @typedef {{images: number, index: string, reviewable: boolean, upload_limit: number, keep: string[]}} Info */
/** @typedef {{verified: boolean, inliers: number, mirrored: boolean, overlap: number, homography: number[] | null}} Match */
/** @typedef {{width: number, height: number, corners_in: string, corners: number[][][]}} Outlined */
/** @typedef {Match & Outlined & {id: number, image: string}} Hit */
/** @typedef {Match & {a_id: number, b_id: number, mosaic: number}} Pair */
/** @typedef {{from: number, to: number, mass: number, displacement: number}} Move */
/** @typedef {{a: number[], b: number[], cost: number, plan: Move[]}} Cell */
/** @typedef {{a_x: number, a_y: number, b_x: number, b_y: number, cells: Cell[]}} Point */
/** @typedef {[number, number, number, number]} Box left, top, width and height */
/** @typedef {{id: number, path: string, isUnderKey: boolean, twins: number}} InIndex twins are files with the same bytes */
/** @typedef {{name: string, width: number, height: number, preview: string, file?: File} & Partial<InIndex>} Picture */
/** @typedef {Record<string, string | number | boolean | Box | undefined>} Parameters */

const PREVIEW_SIDE = 1200;
const IMAGE_GONE = 'the picture is no longer in the index';
const NO_ANSWER = 'the server does not answer; check that gyre serve is running';

/** @type {Record<number, string | undefined>} for answers that speak to programs, or that come from a proxy */
const PLAIN_MESSAGES = {
  401: 'the server no longer takes the token that you entered; reload the page, and enter the new one as the password',
  502: NO_ANSWER,
  504: 'the proxy in front of the server gave up waiting for it',
};

/** An answer that says no. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} route
 * @param {Parameters} parameters
 * @param {RequestInit} options
 */
async function send(route, parameters, options) {
  const query = Object.entries(parameters).filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${percentEncoded(`${value}`)}`).join('&');
  const response = await fetch(`api/${route}?${query}`, options).catch(error => {
    throw options.signal?.aborted ? error : new Error(NO_ANSWER);
  });
  if (!response.ok) {
    const {status} = response;
    const answer = await response.json().catch(() => ({error: `the server answered with status ${status}`}));
    const isImageGone = status === 404 && answer.error?.startsWith('the index has no image');
    throw new Refusal(status, isImageGone ? IMAGE_GONE : PLAIN_MESSAGES[status] ?? answer.error);
  }
  return response;
}

/**
 * @param {string} route
 * @param {Parameters} parameters
 * @param {AbortSignal} [signal]
 * @param {Blob} [upload]
 * @returns {Promise<any>}
 */
export async function ask(route, parameters = {}, signal, upload) {
  return (await send(route, parameters, {signal, method: upload ? 'POST' : 'GET', body: upload})).json();
}

/** @param {import('./address.js').IndexedFile} file */
export async function remove({id, path}) {
  await send(`images/${id}`, {path}, {method: 'DELETE'});
}

/**
 * Asks until a job over the whole collection is done.
 * @param {string} route
 * @param {Parameters} parameters
 * @param {AbortSignal} signal
 * @param {(stage: string, done: number, total: number) => void} onProgress
 * @returns {Promise<any>}
 */
export async function awaitJob(route, parameters, signal, onProgress = () => {}) {
  for (;;) {
    const answer = await ask(route, {...parameters, wait: 1}, signal);
    if (answer.stage === undefined) {
      return answer;
    }
    onProgress(answer.stage, answer.done, answer.total);
  }
}

/**
 * At its full size.
 * @param {number} id
 * @param {AbortSignal} signal
 */
export async function fullPicture(id, signal) {
  return (await send(`images/${id}/picture`, {}, {signal})).blob();
}

/**
 * The API gives a byte that is not UTF-8 as a lone surrogate, and this gives the byte back.
 * @param {string} path
 */
export function bytesOf(path) {
  return path.split(/([\udc80-\udcff])/u)
    .flatMap((part, i) => i % 2 === 1 ? [part.charCodeAt(0) & 0xff] : [...new TextEncoder().encode(part)]);
}

/**
 * Unlike encodeURIComponent, it takes a path that is not UTF-8.
 * @param {string} text
 */
export function percentEncoded(text) {
  return bytesOf(text).map(byte => String.fromCharCode(byte)).join('')
    .replace(/[^\w./,-]/g, byte => `%${byte.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/**
 * @param {number} id
 * @param {number} [side]
 */
export function thumbnail(id, side) {
  return `api/images/${id}/thumbnail${side ? `?size=${side}` : ''}`;
}

/** @param {string} path */
export function nameOf(path) {
  return path.slice(path.lastIndexOf('/') + 1);
}

/**
 * @param {string} tag of a file, or only its id
 * @param {AbortSignal} signal
 * @returns {Promise<Picture & InIndex>}
 */
export async function indexedPicture(tag, signal) {
  /** @type {{images: Indexed[]}} */
  const {images} = await ask(`images/${parseInt(tag)}`, {}, signal);
  const file = tag.includes('-') ? images.find(each => tagOf(each) === tag) : images[0];
  if (!file) {
    throw new Refusal(404, IMAGE_GONE);
  }
  const {id, path, width, height, key} = file;
  return {
    id, path, width, height, name: nameOf(path), preview: thumbnail(id, PREVIEW_SIDE),
    isUnderKey: Boolean(key), twins: images.length - 1,
  };
}

/**
 * The server draws it, because it reads formats that browsers do not.
 * @param {File} file
 * @param {AbortSignal} signal
 * @returns {Promise<Picture>}
 */
export async function uploadedPicture(file, signal) {
  const response = await send('thumbnail', {size: PREVIEW_SIDE}, {signal, method: 'POST', body: file});
  const preview = URL.createObjectURL(await response.blob());
  signal.addEventListener('abort', () => URL.revokeObjectURL(preview));
  return {
    file,
    preview,
    name: file.name,
    width: Number(response.headers.get('Gyre-Width')),
    height: Number(response.headers.get('Gyre-Height')),
  };
}
