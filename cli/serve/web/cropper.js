// A picture on which a box is dragged, or moved by the keys.
import {html, show} from './dom.js';

/** @typedef {import('./api.js').Box} Box */

const SHORTEST_DRAG = 8;
const STEPS_ACROSS = 20;

/** In the picture's pixels. A box with a shorter side has no room for the several features that a match needs. */
const SHORTEST_SIDE = 32;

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
 * The picture, and the hints and buttons that go under it.
 * @param {import('./api.js').Picture} picture
 * @param {Box | undefined} chosen
 * @param {Element} layer to put over the picture
 * @param {(box: Box | undefined) => void} onChoice
 */
export function cropper(picture, chosen, layer, onChoice) {
  const size = [picture.width, picture.height];
  const outline = html('div', {class: 'box'});
  const element = html('div', {
    class: 'cropper', tabindex: 0, role: 'application', 'aria-label': 'The part to search for', 'aria-describedby': 'keys',
    onpointerdown: drag, onkeydown: takeKey,
  }, html('img', {src: picture.preview, alt: picture.name, draggable: 'false'}), outline, layer);
  const hint = html('p', {class: 'warning', role: 'status', hidden: true});
  const whole = html('button', {hidden: !chosen, onclick: () => {
    choose(undefined);
    element.focus();
  }}, 'Search for the whole picture');
  // A finger scrolls the page, unless this was pressed first.
  const fingerButton = html('button', {class: 'for-fingers', 'aria-pressed': 'false', onclick: () => takeFinger(!takesFinger)},
    'Draw a box');
  let takesFinger = false;
  let drawn = chosen;

  /** @param {boolean} isOn */
  function takeFinger(isOn) {
    takesFinger = element.classList.toggle('takes-finger', isOn);
    fingerButton.ariaPressed = `${isOn}`;
  }

  /** @param {Box | undefined} box */
  function draw(box) {
    drawn = box;
    outline.hidden = !box;
    const [left, top, width, height] = (box ?? []).map((value, i) => `${100 * value / size[i % 2]}%`);
    Object.assign(outline.style, {left, top, width, height});
  }

  function sayTooSmall() {
    hint.hidden = false;
    show(hint, 'That box is too small to search for. Make it larger, with some detail in it.');
  }

  /** @param {Box} box */
  function isTooSmall(box) {
    return size.some((side, axis) => box[axis + 2] < Math.min(SHORTEST_SIDE, side));
  }

  /** @param {Box | undefined} box */
  function choose(box) {
    chosen = box;
    hint.hidden = true;
    whole.hidden = !box;
    takeFinger(false);
    draw(box);
    onChoice(box);
  }

  /** @param {PointerEvent} event */
  function pixelAt(event) {
    const shown = element.getBoundingClientRect();
    return [(event.clientX - shown.left) / shown.width, (event.clientY - shown.top) / shown.height]
      .map((share, axis) => clamp(share * size[axis], 0, size[axis] - 1));
  }

  /** @param {PointerEvent} down */
  function drag(down) {
    // On a Mac, Ctrl and a click is the right button.
    if (down.button !== 0 || down.ctrlKey || !down.isPrimary || (down.pointerType === 'touch' && !takesFinger)) {
      return;
    }
    const [x, y] = pixelAt(down);
    const before = drawn;
    const dragging = new AbortController();
    /** @type {(event: PointerEvent) => number[]} */
    const reach = event => [Math.abs(event.clientX - down.clientX), Math.abs(event.clientY - down.clientY)];
    /** @type {(type: 'pointermove' | 'pointerup' | 'lostpointercapture', act: (event: PointerEvent) => void) => void} */
    const on = (type, act) =>
      element.addEventListener(type, event => event.pointerId === down.pointerId && act(event), {signal: dragging.signal});

    element.setPointerCapture(down.pointerId);
    on('pointermove', move => {
      const [toX, toY] = pixelAt(move);
      if (Math.max(...reach(move)) >= SHORTEST_DRAG) {
        draw([Math.min(x, toX), Math.min(y, toY), Math.abs(toX - x) + 1, Math.abs(toY - y) + 1]);
      }
    });
    on('pointerup', up => {
      if (!drawn || drawn === before) {
        return;
      }
      if (isTooSmall(drawn) || Math.min(...reach(up)) < SHORTEST_DRAG) {
        sayTooSmall();
      } else {
        choose(drawn);
      }
    });
    // This also ends a drag that the browser took over, which must start no search.
    on('lostpointercapture', () => {
      dragging.abort();
      draw(chosen);
    });
  }

  /** @param {KeyboardEvent} event */
  function takeKey(event) {
    // These are the browser's, as Alt+Left is Back.
    if (event.altKey || event.ctrlKey || event.metaKey) {
      return;
    }
    const direction = ARROWS[event.key];
    if (direction) {
      event.preventDefault();
      const middle = /** @type {Box} */ ([...size.map(side => side >> 2), ...size.map(side => Math.ceil(side / 2))]);
      draw(drawn ? nudged(drawn, direction, event.shiftKey, size) : middle);
    } else if (event.key === 'Enter' && drawn && isTooSmall(drawn)) {
      sayTooSmall();
    } else if (event.key === 'Enter' || event.key === 'Escape') {
      choose(event.key === 'Enter' ? drawn : undefined);
    }
  }

  draw(chosen);
  return [element, hint,
    html('small', {id: 'keys'}, 'Drag a box to search for a part. With the keys: arrows move it, Shift and arrows size it, ',
      'Enter searches, Escape clears.'),
    html('div', {class: 'row'}, fingerButton, whole)];
}
