// Two files side by side, zoomed and panned in step.
import {fineAlignment, roughAlignment} from './alignment.js';
import {fullPicture, thumbnail} from './api.js';
import {findDifferences} from './differences.js';
import {html, show} from './dom.js';
import {counted} from './parts.js';

/** @typedef {import('./api.js').Reviewed} Reviewed */

// The server decodes whole files, so it is not asked while the user runs through the groups.
const PAUSE = 150;
const MOST_ZOOM = 16;
const SPOT_ZOOM = 2;

// The ring around a difference, in the screen's pixels and in blocks. It must not cover what it points at.
const LEAST_RING = 44;
const RING_BLOCKS = 16;

export class Viewer {
  /** The point of the left picture that is in the middle, and the screen's pixels for each of its own; 0 fits it. */
  #view = {x: 0, y: 0, zoom: 0};
  /** @type {ReturnType<typeof findDifferences> | undefined} */ #differences;
  #showsDifferences = false;
  #spot = -1;

  /**
   * @param {Reviewed[]} pair
   * @param {import('./dom.js').Child[][]} captions
   * @param {(message: string) => void} say
   * @param {AbortSignal} signal
   */
  constructor(pair, captions, say, signal) {
    const {map, isExact} = roughAlignment(pair[1], pair[0]);
    this.say = say;
    this.layers = pair.map(({id, width, height}, side) => {
      const image = html('img', {src: thumbnail(id), alt: '', width, height});
      const marks = html('div');
      const pane = html('figure', {class: 'pane'}, image, marks, html('figcaption', {}, ...captions[side]));
      this.#listen(pane);
      return {image, width, height, marks, pane, map: side === 0 ? new DOMMatrix() : map};
    });
    this.panes = this.layers.map(layer => layer.pane);
    const observer = new ResizeObserver(() => this.#draw());
    observer.observe(this.panes[0]);
    signal.addEventListener('abort', () => observer.disconnect());
    this.loaded = this.#load(pair, isExact, signal).then(() => !signal.aborted, error => {
      if (!signal.aborted) {
        say(`Only small previews: ${error.message}`);
      }
      return false;
    });
  }

  /**
   * @param {Reviewed[]} pair
   * @param {boolean} isExact
   * @param {AbortSignal} signal
   */
  async #load(pair, isExact, signal) {
    await new Promise(resolve => setTimeout(resolve, PAUSE));
    signal.throwIfAborted();
    const alignment = isExact ? null : fineAlignment(pair[1], pair[0], signal).catch(() => null);
    const addresses = new Map([...new Set(pair.map(({id}) => id))].map(id => [id, fullPicture(id, signal).then(blob => {
      const address = URL.createObjectURL(blob);
      signal.addEventListener('abort', () => URL.revokeObjectURL(address));
      return address;
    })]));
    await Promise.all(this.layers.map(async ({image}, side) => {
      image.src = await addresses.get(pair[side].id) ?? '';
      await image.decode();
    }));
    this.layers[1].map = await alignment ?? this.layers[1].map;
    this.#draw();
  }

  /** @param {HTMLElement} pane */
  #listen(pane) {
    /** @type {(event: MouseEvent) => number[]} */
    const fromMiddle = ({clientX, clientY}) => {
      const {x, y, width, height} = pane.getBoundingClientRect();
      return [clientX - x - width / 2, clientY - y - height / 2];
    };
    let last = [0, 0];
    pane.addEventListener('wheel', event => {
      event.preventDefault();
      this.zoomBy(2 ** (-Math.max(Math.min(event.deltaY * (event.deltaMode ? 40 : 1), 200), -200) / 250), fromMiddle(event));
    }, {passive: false});
    pane.addEventListener('dblclick', event =>
      this.#view.zoom > 0 ? this.fit() : this.zoomBy(Math.max(this.#fullZoom / this.#zoom, 2), fromMiddle(event)));
    pane.addEventListener('pointerdown', event => {
      if (event.button === 0) {
        pane.setPointerCapture(event.pointerId);
        last = fromMiddle(event);
      }
    });
    pane.addEventListener('pointermove', event => {
      if (pane.hasPointerCapture(event.pointerId)) {
        const now = fromMiddle(event);
        this.pan(last[0] - now[0], last[1] - now[1]);
        last = now;
      }
    });
  }

  get #fittingZoom() {
    const [{width, height, pane}] = this.layers;
    return Math.min(pane.clientWidth / width, pane.clientHeight / height);
  }

  /** At which the finer picture shows all of its pixels. */
  get #fullZoom() {
    const {a, b, c, d, m44} = this.layers[1].map;
    return Math.max(1, Math.abs(m44) / Math.sqrt(Math.abs(a * d - b * c)));
  }

  get #zoom() {
    return this.#view.zoom || this.#fittingZoom;
  }

  fit() {
    this.#view.zoom = 0;
    this.#draw();
  }

  showFullSize() {
    this.#view.zoom = this.#fullZoom;
    this.#draw();
  }

  /**
   * @param {number} factor
   * @param {number[]} pivot on the screen, from a pane's middle
   */
  zoomBy(factor, [x, y] = [0, 0]) {
    const before = this.#zoom;
    const zoom = Math.min(before * factor, MOST_ZOOM * this.#fullZoom);
    this.#view.zoom = zoom > Math.min(this.#fittingZoom, this.#fullZoom) ? zoom : 0;
    this.pan(x * (zoom / before - 1), y * (zoom / before - 1));
  }

  /**
   * In the screen's pixels.
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    const [{width, height}] = this.layers;
    this.#view.x = Math.min(Math.max(this.#view.x + right / this.#zoom, 0), width);
    this.#view.y = Math.min(Math.max(this.#view.y + down / this.#zoom, 0), height);
    this.#draw();
  }

  /** @param {boolean} isOn */
  async showDifferences(isOn) {
    this.#showsDifferences = isOn;
    if (isOn && await this.loaded && this.#showsDifferences) {
      const {spots, usual} = this.#differences ??= findDifferences(this.layers);
      this.say(`${spots.length > 0 ? `${counted(spots.length, 'place stands', 'places stand')} out` : 'No place stands out'}; ` +
        `the usual difference is ${usual.toFixed(1)} of 255`);
    }
    this.#draw();
  }

  /** Zooms in on the next place where they differ. */
  async visitDifference() {
    const isOn = this.#showsDifferences;
    await this.showDifferences(true);
    const spots = this.#differences?.spots ?? [];
    this.#showsDifferences = isOn;
    if (spots.length > 0) {
      this.#spot = (this.#spot + 1) % spots.length;
      this.#view = {...spots[this.#spot], zoom: Math.max(SPOT_ZOOM * this.#fullZoom, this.#fittingZoom)};
      this.say(`Difference ${this.#spot + 1} of ${spots.length}`);
    }
    this.#draw();
  }

  #draw() {
    const [frame] = this.layers;
    for (const {pane} of this.layers) {
      pane.classList.toggle('zoomed', this.#view.zoom > 0);
    }
    if (this.#view.zoom === 0) {
      this.#view = {x: frame.width / 2, y: frame.height / 2, zoom: 0};
    }
    const toScreen = new DOMMatrix().translate(frame.pane.clientWidth / 2, frame.pane.clientHeight / 2)
      .scale(this.#zoom || 1).translate(-this.#view.x, -this.#view.y);
    frame.pane.parentElement?.classList.toggle('close-up', this.#zoom > SPOT_ZOOM * this.#fullZoom);
    const found = this.#showsDifferences ? this.#differences : undefined;
    for (const [side, {image, map, marks}] of this.layers.entries()) {
      image.style.transform = `${toScreen.multiply(map)}`;
      show(marks, side === 1 && this.#view.zoom === 0 && found?.heat, ...found?.spots.map(({x, y}) => {
        const spot = html('div', {class: 'spot'});
        const point = new DOMPoint(x, y).matrixTransform(toScreen);
        const width = Math.max(LEAST_RING, RING_BLOCKS * found.blockSide * this.#zoom);
        Object.assign(spot.style, {left: `${point.x}px`, top: `${point.y}px`, width: `${width}px`});
        return spot;
      }) ?? []);
    }
    found?.heat.style.setProperty('transform', `${toScreen.scale(found.blockSide)}`);
  }
}
