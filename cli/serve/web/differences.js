// Where two aligned pictures differ, block by block at the lesser one's resolution.
import {html} from './dom.js';

const BLOCK = 8;
const MOST_PIXELS = 16e6;
const MOST_SPOTS = 8;

// A block stands out from this many grey levels on, and from this many times what nine blocks in ten stay under.
const LEAST_DIFFERENCE = 5;
const NOISE_FACTOR = 2.5;

// Resampling moves an edge by up to about this share of a pixel.
const EDGE_SLACK = 0.4;

/** @typedef {{image: HTMLImageElement, width: number, height: number, map: DOMMatrix}} Layer `map` leads to the frame */

/**
 * @param {Layer} layer
 * @param {number} scale
 * @param {number} width
 * @param {number} height
 */
function pixelsOf(layer, scale, width, height) {
  const context = /** @type {OffscreenCanvasRenderingContext2D} */
    (new OffscreenCanvas(width, height).getContext('2d', {willReadFrequently: true}));
  const {a, b, c, d, e, f} = new DOMMatrix().scale(scale).multiply(flattened(layer));
  context.setTransform(a, b, c, d, e, f);
  context.imageSmoothingQuality = 'high';
  context.drawImage(layer.image, 0, 0, layer.width, layer.height);
  return context.getImageData(0, 0, width, height).data;
}

/**
 * A canvas knows no perspective, so this is the affine map through three points around the middle.
 * @param {Layer} layer
 */
function flattened({map, width, height}) {
  const [origin, across, down] = [[1, 1], [3, 1], [1, 3]].map(([x, y]) => {
    const point = new DOMPoint(x * width / 4, y * height / 4).matrixTransform(map);
    return {x: point.x / point.w, y: point.y / point.w};
  });
  return new DOMMatrix([(across.x - origin.x) * 2 / width, (across.y - origin.y) * 2 / width, (down.x - origin.x) * 2 / height,
    (down.y - origin.y) * 2 / height, origin.x, origin.y]).translate(-width / 4, -height / 4);
}

/**
 * The mean difference in each block, where both have pixels, less what their edges explain.
 * @param {Uint8ClampedArray[]} pixels
 * @param {number} width
 * @param {number} columns
 * @param {number} rows
 */
function blockDifferences([a, b], width, columns, rows) {
  const blocks = new Float32Array(columns * rows);
  const below = 4 * width;
  /** @type {(pixels: Uint8ClampedArray, green: number) => number} */
  const slope = (pixels, green) => Math.abs(pixels[green + 4] - pixels[green]) + Math.abs(pixels[green + below] - pixels[green]);
  for (let y = 0, i = 0; i + below < a.length; y++) {
    const row = Math.floor(y / BLOCK) * columns;
    for (let x = 0; x < width; x++, i += 4) {
      if (b[i + 3] === 255) {
        const difference = (Math.abs(a[i] - b[i]) + Math.abs(a[i + 1] - b[i + 1]) + Math.abs(a[i + 2] - b[i + 2])) / 3;
        const slack = EDGE_SLACK * Math.min(slope(a, i + 1), slope(b, i + 1));
        blocks[row + Math.floor(x / BLOCK)] += Math.max(difference - slack, 0) / (BLOCK * BLOCK);
      }
    }
  }
  return blocks;
}

/**
 * @param {Layer[]} layers the first gives the frame
 * @returns {{heat: HTMLCanvasElement, blockSide: number, spots: {x: number, y: number}[], usual: number}} in the frame's
 *   pixels, with the largest difference first. `usual` is the median, in grey levels.
 */
export function findDifferences(layers) {
  const [frame, other] = layers;
  const {a, b, c, d} = flattened(other);
  const scale = Math.min(1, 1 / Math.sqrt(Math.abs(a * d - b * c)), Math.sqrt(MOST_PIXELS / (frame.width * frame.height)));
  const [width, height] = [frame.width, frame.height].map(side => Math.max(Math.round(side * scale), 1));
  const [columns, rows] = [width, height].map(side => Math.ceil(side / BLOCK));
  const blocks = blockDifferences(layers.map(layer => pixelsOf(layer, scale, width, height)), width, columns, rows);
  const sorted = blocks.slice().sort();
  const limit = Math.max(LEAST_DIFFERENCE, NOISE_FACTOR * sorted[Math.floor(0.9 * sorted.length)]);

  const colours = new ImageData(columns, rows);
  blocks.forEach((value, i) =>
    colours.data.set(value > limit / 2 ? [255, 43, 214, 110 * value / limit] : [0, 0, 0, 110], 4 * i));
  const heat = html('canvas', {width: columns, height: rows});
  heat.getContext('2d')?.putImageData(colours, 0, 0);

  const blockSide = BLOCK / scale;
  const gap = Math.max(frame.width, frame.height) / 16;
  /** @type {{x: number, y: number}[]} */
  const spots = [];
  for (const i of [...blocks.keys()].filter(each => blocks[each] > limit).sort((one, two) => blocks[two] - blocks[one])) {
    const spot = {x: (i % columns + 0.5) * blockSide, y: (Math.floor(i / columns) + 0.5) * blockSide};
    if (spots.length < MOST_SPOTS && spots.every(({x, y}) => Math.hypot(x - spot.x, y - spot.y) > gap)) {
      spots.push(spot);
    }
  }
  return {heat, blockSide, spots, usual: sorted[sorted.length >> 1]};
}
