// Two copies in one place: the second laid over the first, and wiped in by a slider.
import {ask, pictureOf} from './api.js';
import {html} from './dom.js';

/**
 * @param {import('./api.js').Indexed[]} pair
 * @param {AbortSignal} signal
 */
export async function wipe(pair, signal) {
  const [under, over] = pair.map(pictureOf);
  /** @type {import('./api.js').Match} */
  const {homography} = await ask('match', {a: over.id, b: under.id}, signal);
  const h = homography ?? [under.width / over.width, 0, 0, 0, under.height / over.height, 0, 0, 0, 1];
  // A homography counts from the first pixel's centre, and CSS from its corner.
  const overToUnder = new DOMMatrix().translate(0.5, 0.5)
    .multiply(new DOMMatrix([h[0], h[3], 0, h[6], h[1], h[4], 0, h[7], 0, 0, 1, 0, h[2], h[5], 0, h[8]]))
    .translate(-0.5, -0.5);

  const image = html('img', {src: over.preview, alt: over.name, width: over.width, height: over.height});
  const layer = html('div', {class: 'over'}, image);
  const edge = html('div', {class: 'edge'});
  const frame = html('div', {class: 'frame'}, html('img', {src: under.preview, alt: under.name}), layer, edge);
  frame.style.aspectRatio = `${under.width} / ${under.height}`;
  frame.style.width = `min(100%, ${60 * under.width / under.height}vh)`;
  new ResizeObserver(() => {
    image.style.transform = `${new DOMMatrix().scale(frame.clientWidth / under.width).multiply(overToUnder)}`;
  }).observe(frame);

  const slider = html('input', {type: 'range', value: 50, 'aria-label': 'Where the two meet', oninput: move});
  function move() {
    layer.style.clipPath = `inset(0 0 0 ${slider.value}%)`;
    edge.style.left = `${slider.value}%`;
  }
  move();
  return html('div', {class: 'wipe stack'}, frame,
    html('div', {class: 'row'}, html('small', {}, `Left: ${under.name}`), slider, html('small', {}, `Right: ${over.name}`)));
}
