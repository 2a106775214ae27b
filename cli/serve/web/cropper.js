// A picture on which a box is dragged, or moved by the keys.
import {html} from './dom.js';

/** @typedef {import('./api.js').Box} Box */

const SHORTEST_DRAG = 8;
const STEPS_ACROSS = 20;

/** @type {Record<string, number[] | undefined>} */
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};

/** @type {(value: number, least: number, most: number) => number} */
const clamp = (value, least, most) => Math.round(Math.max(least, Math.min(value, most)));

/**
 * @param {Box} box
 * @param {number[]} direction
 * @param {boolean} resizes
 * @param {number[]} size the picture's
 * @returns {Box}
 */
function nudged(box, direction, resizes, size) {
  const result = /** @type {Box} */ ([...box]);
  for (const axis of [0, 1]) {
    const step = Math.ceil(size[axis] / STEPS_ACROSS);
    if (resizes) {
      result[axis + 2] = clamp(box[axis + 2] + direction[axis] * step, step, size[axis] - box[axis]);
    } else {
      result[axis] = clamp(box[axis] + direction[axis] * step, 0, size[axis] - box[axis + 2]);
    }
  }
  return result;
}

/**
 * @param {import('./api.js').Picture} picture
 * @param {Box | undefined} box
 * @param {(box: Box | undefined) => void} onChoice
 */
export function cropper(picture, box, onChoice) {
  const size = [picture.width, picture.height];
  const outline = html('div', {class: 'box'});
  const element = html('div', {
    class: 'cropper', tabindex: 0, role: 'application', 'aria-label': 'The part to search for', 'aria-describedby': 'keys',
  }, html('img', {src: picture.preview, alt: picture.name, draggable: 'false'}), outline);

  /** @param {Box | undefined} next */
  function draw(next) {
    box = next;
    outline.hidden = !box;
    const [left, top, width, height] = (box ?? []).map((value, i) => `${100 * value / size[i % 2]}%`);
    Object.assign(outline.style, {left, top, width, height});
  }

  /** @param {Box | undefined} next */
  function choose(next) {
    draw(next);
    onChoice(next);
  }

  /** @param {PointerEvent} event */
  function pixelAt(event) {
    const shown = element.getBoundingClientRect();
    return [(event.clientX - shown.left) / shown.width, (event.clientY - shown.top) / shown.height]
      .map((share, axis) => clamp(share * size[axis], 0, size[axis] - 1));
  }

  element.addEventListener('pointerdown', down => {
    const [x, y] = pixelAt(down);
    const before = box;
    element.setPointerCapture(down.pointerId);
    element.onpointermove = move => {
      const [toX, toY] = pixelAt(move);
      if (Math.min(Math.abs(move.clientX - down.clientX), Math.abs(move.clientY - down.clientY)) >= SHORTEST_DRAG) {
        draw([Math.min(x, toX), Math.min(y, toY), Math.abs(toX - x) + 1, Math.abs(toY - y) + 1]);
      }
    };
    element.onlostpointercapture = () => {
      element.onpointermove = null;
      if (box !== before) {
        choose(box);
      }
    };
  });

  element.addEventListener('keydown', event => {
    const direction = ARROWS[event.key];
    if (direction) {
      event.preventDefault();
      const middle = /** @type {Box} */ ([...size.map(side => side >> 2), ...size.map(side => Math.ceil(side / 2))]);
      draw(box ? nudged(box, direction, event.shiftKey, size) : middle);
    } else if (event.key === 'Enter' || event.key === 'Escape') {
      choose(event.key === 'Enter' ? box : undefined);
    }
  });

  draw(box);
  return {element, clear: () => choose(undefined)};
}
