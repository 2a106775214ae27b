// A rough panorama: each thumbnail turned, scaled and moved to where its neighbour shows it. Full homographies
// would stretch the far ends of a wide one without limit.
import {thumbnail} from './api.js';
import {svg} from './dom.js';

/** @typedef {import('./api.js').Indexed} Indexed */

const GRID = 8;

/** @type {(values: number[]) => number} */
const mean = values => values.reduce((sum, value) => sum + value, 0) / values.length;

/**
 * The similarity from A to B that is nearest to their homography where the two overlap.
 * @param {number[]} h
 * @param {Indexed} a
 * @param {Indexed} b
 */
function similarity(h, a, b) {
  const points = Array.from({length: (GRID + 1) ** 2}, (_, i) => {
    const [x, y] = [i % (GRID + 1) * a.width / GRID, Math.floor(i / (GRID + 1)) * a.height / GRID];
    const depth = h[6] * x + h[7] * y + h[8];
    return [x, y, (h[0] * x + h[1] * y + h[2]) / depth, (h[3] * x + h[4] * y + h[5]) / depth, depth];
  }).filter(([, , u, v, depth]) => depth > 0 && u >= 0 && u <= b.width && v >= 0 && v <= b.height);
  if (points.length < 2) {
    return undefined;
  }
  const [x0, y0, u0, v0] = [0, 1, 2, 3].map(column => mean(points.map(point => point[column])));
  const spread = mean(points.map(([x, y]) => (x - x0) ** 2 + (y - y0) ** 2));
  const cos = mean(points.map(([x, y, u, v]) => (x - x0) * (u - u0) + (y - y0) * (v - v0))) / spread;
  const sin = mean(points.map(([x, y, u, v]) => (x - x0) * (v - v0) - (y - y0) * (u - u0))) / spread;
  return new DOMMatrix([cos, sin, -sin, cos, u0 - cos * x0 + sin * y0, v0 - sin * x0 - cos * y0]);
}

/**
 * Grows from the best pair, always by the best pair that adds an image.
 * @param {Map<number, Indexed>} images by id
 * @param {import('./api.js').Pair[]} pairs best first
 */
function arrange(images, pairs) {
  const links = pairs.flatMap(({a_id: aId, b_id: bId, homography}) => {
    const [a, b] = [images.get(aId), images.get(bId)];
    const aToB = homography && a && b && similarity(homography, a, b);
    return aToB ? [{from: a, to: b, map: aToB}, {from: b, to: a, map: aToB.inverse()}] : [];
  });
  const places = new Map(links.slice(0, 1).map(link => [link.to, new DOMMatrix()]));
  while (places.size < images.size) {
    const link = links.find(({from, to}) => places.has(to) && !places.has(from));
    if (!link) {
      break;
    }
    places.set(link.from, /** @type {DOMMatrix} */ (places.get(link.to)).multiply(link.map));
  }
  return [...places];
}

/**
 * @param {Indexed[]} images
 * @param {import('./api.js').Pair[]} pairs
 * @param {number} [side] of the thumbnails
 * @returns {SVGSVGElement | undefined} nothing if no homography joins any two
 */
export function collage(images, pairs, side) {
  const places = arrange(new Map(images.map(image => [image.id, image])), pairs);
  if (places.length < 2) {
    return undefined;
  }
  const corners = places.flatMap(([{width, height}, map]) =>
    [[0, 0], [width, 0], [0, height], [width, height]].map(([x, y]) => map.transformPoint({x, y})));
  const [xs, ys] = [corners.map(corner => corner.x), corners.map(corner => corner.y)];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return svg('svg', {
    class: 'collage', viewBox: `${left} ${top} ${Math.max(...xs) - left} ${Math.max(...ys) - top}`, role: 'img',
    'aria-label': `${places.length} images laid where they overlap`,
  }, ...places.reverse().map(([{id, width, height}, map]) =>
    svg('image', {href: thumbnail(id, side), width, height, preserveAspectRatio: 'none', transform: `${map}`})));
}
