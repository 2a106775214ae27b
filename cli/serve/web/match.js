// A dialog with the matches between two pictures, and the rings of the one that is picked.
import {searchAddress} from './address.js';
import {ask, indexedPicture} from './api.js';
import {showDialog} from './dialogs.js';
import {html, show, svg} from './dom.js';
import {counted, load, notice, warnings} from './parts.js';
import {drawRings} from './rings.js';
import {pathLine} from './tiles.js';
import {withName} from './upload.js';

/** @typedef {import('./api.js').Box} Box */
/** @typedef {import('./api.js').Picture} Picture */
/** @typedef {import('./api.js').Point} Point */

const POINTS_SHOWN = 100;
const COMMON_SIDE = 1000;
const GAP = 20;
const NARROWEST_SIDE_BY_SIDE = 600;

/**
 * Two pictures side by side at one height, or on a phone, one over the other at one width.
 * @param {Picture[]} pictures
 * @param {Box | undefined} box in the first
 */
function layOut(pictures, box) {
  const isStacked = innerWidth < NARROWEST_SIDE_BY_SIDE;
  let next = 0;
  const frames = pictures.map(picture => {
    const scale = COMMON_SIDE / (isStacked ? picture.width : picture.height);
    const frame = {
      x: isStacked ? 0 : next, y: isStacked ? next : 0, width: picture.width * scale, height: picture.height * scale,
    };
    next += (isStacked ? frame.height : frame.width) + GAP;
    return {frame, scale};
  });
  const last = frames[1].frame;
  /** @type {(side: number, x: number, y: number) => number[]} */
  const place = (side, x, y) =>
    [frames[side].frame.x + (x + 0.5) * frames[side].scale, frames[side].frame.y + (y + 0.5) * frames[side].scale];
  const drawing = svg('svg', {
    class: 'drawing', viewBox: `0 0 ${last.x + last.width} ${last.y + last.height}`, role: 'img',
    'aria-label': 'The two pictures, with a line for each match',
  }, ...pictures.map((picture, i) => svg('image', {href: picture.preview, preserveAspectRatio: 'none', ...frames[i].frame})));
  if (box) {
    const [x, y, width, height] = box.map(value => value * frames[0].scale);
    drawing.append(svg('rect', {class: 'box', x, y, width, height}));
  }
  return {drawing, place};
}

/**
 * @param {Picture[]} pictures
 * @param {Box | undefined} box
 * @param {Point[]} points
 */
function explore(pictures, box, points) {
  const {drawing, place} = layOut(pictures, box);
  const lines = points.map(point => [...place(0, point.a_x, point.a_y), ...place(1, point.b_x, point.b_y)]);
  const chosen = svg('g');
  drawing.append(...lines.map(([x1, y1, x2, y2]) => svg('line', {x1, y1, x2, y2})), chosen);
  const heading = html('h2');
  const rings = html('div');
  const slider = html('input', {type: 'range', min: 1, max: points.length, value: 1, oninput: pick});

  function pick() {
    const {cells} = points[slider.valueAsNumber - 1];
    const [x1, y1, x2, y2] = lines[slider.valueAsNumber - 1];
    show(chosen, svg('line', {class: 'chosen', x1, y1, x2, y2}),
      ...[[x1, y1], [x2, y2]].map(([cx, cy]) => svg('circle', {class: 'chosen', cx, cy, r: 22})));
    const cost = cells.reduce((sum, cell) => sum + cell.cost, 0) / cells.length;
    show(heading, `Match ${slider.value} of ${points.length} `, html('small', {}, `distance ${Math.sqrt(cost).toFixed(3)} bins`));
    show(rings, drawRings(cells));
  }

  drawing.addEventListener('click', event => {
    const {x, y} = new DOMPoint(event.clientX, event.clientY).matrixTransform(drawing.getScreenCTM()?.inverse());
    const distances = lines.map(([x1, y1, x2, y2]) => Math.min(Math.hypot(x - x1, y - y1), Math.hypot(x - x2, y - y2)));
    slider.valueAsNumber = distances.indexOf(Math.min(...distances)) + 1;
    pick();
  });
  pick();
  return html('div', {class: 'match with-rings'},
    html('div', {class: 'stack'}, drawing, html('label', {class: 'row'}, 'Click near a match, or pick it here', slider)),
    html('div', {class: 'stack'}, heading, rings,
      html('small', {}, 'A ring for each cell around the point. Bars show which way its edges run, in the ',
        html('b', {class: 'first'}, 'first'), ' and the ', html('b', {class: 'second'}, 'second'),
        ' picture. Arrows are the mass that must move to turn one into the other.')));
}

/**
 * @param {Picture[]} pictures
 * @param {Box | undefined} box
 * @param {AbortSignal} signal
 */
async function compare(pictures, box, signal) {
  const [first, second] = pictures;
  /** @type {import('./api.js').Match & {points: Point[], warnings: string[]}} */
  const match = await ask('match', {a: first.id, b: second.id, box, points: POINTS_SHOWN}, signal, first.file);
  if (!match.verified) {
    return [notice('No match', 'Even at a closer look, too few features agree on one geometry.'), layOut(pictures, box).drawing];
  }
  const facts = `At a closer look: ${counted(match.inliers, 'inlier')}, ${Math.round(100 * match.overlap)}% overlap` +
    `${match.mirrored ? ', mirrored' : ''}.${match.inliers > POINTS_SHOWN ? ` The best ${POINTS_SHOWN} are drawn.` : ''}`;
  return [html('p', {role: 'status'}, facts), ...warnings(match.warnings.map(message => withName(message, first.file))),
    explore(pictures, box, match.points)];
}

/**
 * @param {Picture} first
 * @param {Box | undefined} box
 * @param {string} tag the second picture's
 * @param {AbortSignal} leaving
 */
export function openMatch(first, box, tag, leaving) {
  const title = html('h1', {id: 'dialog-title'}, first.name);
  const link = html('a', {hidden: true}, 'Search for the second');
  const body = html('div', {class: 'stack'});
  const {signal} = showDialog(tag, [title, link], [body], leaving);

  load(body, 'Matching…', signal, async () => {
    const second = await indexedPicture(tag, signal);
    show(title, `${first.name} and ${second.name}`);
    Object.assign(link, {href: searchAddress(second), hidden: false});
    // The path is shown even if the file cannot be read.
    const comparison = html('div', {class: 'stack'});
    load(comparison, 'Matching…', signal, () => compare([first, second], box, signal));
    return [pathLine(second.path), comparison];
  });
}
