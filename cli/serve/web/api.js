// The server's API, as openapi.json describes it.

/** @typedef {{id: number, path: string, width: number, height: number}} Indexed */
/** @typedef {Indexed & {bytes: number, relations: string[], surplus: boolean, reason: string}} Member */
/** @typedef {'none' | 'first' | 'keep' | 'drop' | 'apart'} Choice */
/** @typedef {{content: string, choice: Choice, other: string, tie: string, can_be_first: boolean, raw: boolean}} Standing */
/** @typedef {Member & Standing & {companions: string, modified: number, taken: string, to_first: number[] | null}} Reviewed */
/** @typedef {{images: number, index: string, reviewable: boolean, keep: string[]}} Info */
/** @typedef {{verified: boolean, inliers: number, mirrored: boolean, overlap: number, homography: number[] | null}} Match */
/** @typedef {{width: number, height: number, corners_in: string, corners: number[][][]}} Outlined */
/** @typedef {Match & Outlined & {id: number, image: string}} Hit */
/** @typedef {Match & {a_id: number, b_id: number, mosaic: number}} Pair */
/** @typedef {{from: number, to: number, mass: number, displacement: number}} Move */
/** @typedef {{a: number[], b: number[], cost: number, plan: Move[]}} Cell */
/** @typedef {{a_x: number, a_y: number, b_x: number, b_y: number, cells: Cell[]}} Point */
/** @typedef {[number, number, number, number]} Box left, top, width and height */
/** @typedef {{name: string, width: number, height: number, preview: string, id?: number, file?: Blob}} Picture */
/** @typedef {Record<string, string | number | boolean | Box | undefined>} Parameters */

const PREVIEW_SIDE = 1200;

/**
 * @param {string} route
 * @param {Parameters} parameters
 * @param {RequestInit} options
 */
async function send(route, parameters, options) {
  const given = Object.entries(parameters).flatMap(([name, value]) => value === undefined ? [] : [[name, `${value}`]]);
  const response = await fetch(`api/${route}?${new URLSearchParams(given)}`, options).catch(error => {
    throw options.signal?.aborted ? error : new Error('the server does not answer; check that gyre serve is running');
  });
  if (!response.ok) {
    const answer = await response.json().catch(() => ({error: `the server answered with status ${response.status}`}));
    throw new Error(answer.error);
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

/** @param {number} id */
export async function remove(id) {
  await send(`images/${id}`, {}, {method: 'DELETE'});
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
 * @param {Indexed} image
 * @returns {Picture}
 */
export function pictureOf({id, path, width, height}) {
  return {id, width, height, name: nameOf(path), preview: `${thumbnail(id)}?size=${PREVIEW_SIDE}`};
}

/**
 * @param {number} id
 * @param {AbortSignal} signal
 */
export async function indexedPicture(id, signal) {
  return pictureOf((await ask(`images/${id}`, {}, signal)).images[0]);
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
