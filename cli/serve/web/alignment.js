// Lays one file of a group over another. Matrices here count from a picture's corner, as CSS does.
import {ask} from './api.js';

/** @typedef {import('./api.js').Reviewed} Reviewed */

// As shares of the longer side. The engine aligns thumbnails, and is only about this exact.
const SNAP_AT_ONE_SIZE = 0.004;
const SNAP = 0.0015;

/** @param {number[]} h a homography, which counts from the first pixel's centre */
function toMatrix(h) {
  return new DOMMatrix().translate(0.5, 0.5)
    .multiply(new DOMMatrix([h[0], h[3], 0, h[6], h[1], h[4], 0, h[7], 0, 0, 1, 0, h[2], h[5], 0, h[8]]))
    .translate(-0.5, -0.5);
}

/**
 * The exact map, if this one takes each corner to about a corner.
 * @param {DOMMatrix} map
 * @param {Reviewed} from
 * @param {Reviewed} to
 */
function snapToFrame(map, from, to) {
  const limit = (from.width * from.height === to.width * to.height ? SNAP_AT_ONE_SIZE : SNAP) * Math.max(to.width, to.height);
  const [origin, across, down] = [[0, 0], [from.width, 0], [0, from.height]].map(([x, y]) => {
    const point = new DOMPoint(x, y).matrixTransform(map);
    const corner = {x: point.x > to.width / 2 ? to.width : 0, y: point.y > to.height / 2 ? to.height : 0};
    return Math.hypot(point.x - corner.x, point.y - corner.y) < limit && corner;
  });
  return origin && across && down && new DOMMatrix([(across.x - origin.x) / from.width, (across.y - origin.y) / from.width,
    (down.x - origin.x) / from.height, (down.y - origin.y) / from.height, origin.x, origin.y]);
}

/**
 * From what the index knows.
 * @param {Reviewed} from
 * @param {Reviewed} to
 */
export function roughAlignment(from, to) {
  if (from.content === to.content) {
    return {map: new DOMMatrix(), isExact: true};
  }
  if (!from.to_first || !to.to_first) {
    return {map: new DOMMatrix().scale(Math.min(to.width / from.width, to.height / from.height)), isExact: false};
  }
  const map = toMatrix(to.to_first).inverse().multiply(toMatrix(from.to_first));
  const snapped = snapToFrame(map, from, to);
  return {map: snapped || map, isExact: Boolean(snapped)};
}

/**
 * From the files' features; nothing for plain pictures.
 * @param {Reviewed} from
 * @param {Reviewed} to
 * @param {AbortSignal} signal
 */
export async function fineAlignment(from, to, signal) {
  /** @type {import('./api.js').Match} */
  const {homography} = await ask('match', {a: from.id, b: to.id}, signal);
  return homography && toMatrix(homography);
}
