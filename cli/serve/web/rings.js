// One correspondence's sixteen pairs of orientation histograms, with the mass that moves between them.
import {svg} from './dom.js';

/** @typedef {import('./api.js').Cell} Cell */

const BINS = 8;
const SIDE = 4;
const CELL = 100;
const RING = 24;
const LONGEST_BAR = 24;
const FLOW_RADIUS = 16;
const WIDEST_FLOW = 7;

/** @type {(bin: number, radius: number) => number[]} */
const at = (bin, radius) => [Math.cos, Math.sin].map(turn => radius * turn(2 * Math.PI * bin / BINS));

/** @type {(cell: Cell) => number} */
const floorOf = cell => Math.min(...cell.a, ...cell.b);

/**
 * @param {number} bin
 * @param {number} length
 * @param {'first' | 'second'} side
 */
function bar(bin, length, side) {
  const x = side === 'first' ? -2.2 : 2.2;
  return svg('line', {
    class: side, x1: RING, x2: RING + length, y1: x, y2: x, transform: `rotate(${360 * bin / BINS})`,
  });
}

/**
 * @param {import('./api.js').Move} move
 * @param {number} width
 */
function arrow({from, displacement}, width) {
  const way = Math.sign(displacement);
  const [start, neck, tip] = [from + 0.1 * way, from + displacement - 0.42 * way, from + displacement - 0.04 * way];
  const head = [at(tip, FLOW_RADIUS), at(neck, FLOW_RADIUS + width / 2 + 2), at(neck, FLOW_RADIUS - width / 2 - 2)];
  return svg('g', {class: 'move'},
    svg('path', {
      d: `M${at(start, FLOW_RADIUS)} A${FLOW_RADIUS} ${FLOW_RADIUS} 0 0 ${way > 0 ? 1 : 0} ${at(neck, FLOW_RADIUS)}`,
      'stroke-width': width,
    }),
    svg('polygon', {points: head.join(' ')}));
}

/** @param {Cell[]} cells */
export function drawRings(cells) {
  // One scale for all cells, or a faint one would look as strong as the rest.
  const tallest = Math.max(1, ...cells.map(cell => Math.max(...cell.a, ...cell.b) - floorOf(cell)));
  const heaviest = Math.max(1, ...cells.flatMap(cell => cell.plan.map(move => move.mass)));
  const rings = cells.map((cell, i) => {
    /** @type {(mass: number) => number} */
    const length = mass => 1 + LONGEST_BAR * (mass - floorOf(cell)) / tallest;
    return svg('g', {transform: `translate(${CELL * (i % SIDE + 0.5)} ${CELL * (Math.floor(i / SIDE) + 0.5)})`},
      svg('title', {}, `cost ${cell.cost.toFixed(4)}`),
      svg('circle', {r: RING}),
      ...cell.a.map((mass, bin) => bar(bin, length(mass), 'first')),
      ...cell.b.map((mass, bin) => bar(bin, length(mass), 'second')),
      ...cell.plan.map(move => arrow(move, WIDEST_FLOW * move.mass / heaviest)));
  });
  return svg('svg', {
    class: 'rings', viewBox: `0 0 ${SIDE * CELL} ${SIDE * CELL}`, role: 'img',
    'aria-label': 'Sixteen rings, each with the orientation histograms of both images and the mass that moves',
  }, ...rings);
}
