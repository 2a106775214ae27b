// The sets of images that overlap, kind by kind.
import {ask, awaitJob, bytesOf} from './api.js';
import {collage} from './collage.js';
import {command, indexingAdvice} from './commands.js';
import {openDialog} from './dialogs.js';
import {html, offerFile, show} from './dom.js';
import {counted, load, notice, paged, warnings, watchJob} from './parts.js';
import {searchTile, tellApart} from './tiles.js';

/** @typedef {import('./api.js').Indexed} Indexed */
/** @typedef {import('./api.js').Pair} Pair */
/** @typedef {{set: number, kind: string, images: Indexed[]}} Found */

const SHOWN_AT_ONCE = 10;
const PAIRS_AT_ONCE = 10000;
const LARGE_SIDE = 1024;

const KINDS = [
  {kind: 'panorama', label: 'Panoramas', about: 'The camera turned. These are only laid side by side. To stitch them all: ',
    flags: '--hugin FOLDER'},
  {kind: 'flat', label: 'Flat', about: 'Scans and maps. These are only laid side by side. To stitch them all: ',
    flags: '--hugin FOLDER'},
  {kind: 'scene', label: 'Scenes', about: 'The camera moved, and there is depth. For a 3D model: ', flags: '--colmap-db FILE'},
  {kind: 'burst', label: 'Bursts', about: 'Copies, and shots of one view. There is nothing to stitch.'},
];

/**
 * @param {number} set
 * @param {AbortSignal} signal
 * @returns {Promise<Pair[]>}
 */
async function fetchPairs(set, signal) {
  /** @type {Pair[]} */
  let all = [];
  for (let total = 1; all.length < total;) {
    const page = await awaitJob('pairs', {set, offset: all.length, limit: PAIRS_AT_ONCE, cached: true}, signal);
    total = page.pairs.length > 0 ? page.total : 0;
    all = all.concat(page.pairs);
  }
  return all;
}

/**
 * It fits the dialog at first, and the slider takes it to the size of its pictures.
 * @param {string} heading
 * @param {Indexed[]} images
 * @param {Pair[]} pairs
 * @param {AbortSignal} signal
 */
function enlarge(heading, images, pairs, signal) {
  const picture = /** @type {SVGSVGElement} */ (collage(images, pairs, LARGE_SIDE));
  const frame = html('div', {class: 'large-collage', tabindex: 0}, picture);
  const zoom = html('input', {type: 'range', min: 0, max: 4, step: 0.25, value: 0, oninput: () => {
    const middle = [(frame.scrollLeft + frame.clientWidth / 2) / frame.scrollWidth,
      (frame.scrollTop + frame.clientHeight / 2) / frame.scrollHeight];
    picture.style.width = picture.style.height = `${100 * 2 ** zoom.valueAsNumber}%`;
    frame.scrollTo(middle[0] * frame.scrollWidth - frame.clientWidth / 2,
      middle[1] * frame.scrollHeight - frame.clientHeight / 2);
  }});
  openDialog(heading, signal, html('label', {class: 'row'}, 'Zoom', zoom), frame).classList.remove('narrow');
}

/**
 * @param {Element} place for the progress, and for what is to be said
 * @param {number} set
 * @param {number} mosaic
 * @param {AbortSignal} signal
 */
function downloadProject(place, set, mosaic, signal) {
  load(place, 'Choosing control points…', signal, async () => {
    /** @type {{projects: {mosaic: number, text: string, left_out: string[]}[]}} */
    const {projects} = await watchJob(place, 'projects', {set, limit: PAIRS_AT_ONCE}, signal);
    const project = projects.find(each => each.mosaic === mosaic);
    if (!project) {
      throw new Error('The collection has changed. Reload to see how things stand.');
    }
    offerFile(`panorama-${mosaic}.pto`, bytesOf(project.text));
    return warnings(project.left_out.map(path => `Hugin cannot read ${path}, so it is left out. The command above converts it.`));
  });
}

/**
 * @param {Found} found
 * @param {number} mosaic
 * @param {Pair[]} seams
 * @param {AbortSignal} signal
 */
function mosaicView({set, images}, mosaic, seams, signal) {
  const picture = collage(images, seams);
  const said = html('div');
  return html('div', {class: 'stack'}, picture,
    html('div', {class: 'row'},
      picture && html('button', {onclick: () => enlarge(`Set ${set}`, images, seams, signal)}, 'Enlarge'),
      html('button', {onclick: () => downloadProject(said, set, mosaic, signal)}, 'Download the Hugin project')),
    said);
}

/**
 * @param {Found} found
 * @param {AbortSignal} signal
 */
async function setCard(found, signal) {
  const {set, images} = found;
  const pairs = await fetchPairs(set, signal);
  const mosaics = [...new Set(pairs.map(pair => pair.mosaic))].filter(mosaic => mosaic > 0).sort((a, b) => a - b);
  const standpoints = mosaics.length > 1 ? `, in ${mosaics.length} parts that do not join` : '';
  const grid = html('div', {class: 'grid'});
  return html('section', {class: 'card stack', tabindex: -1},
    html('h2', {}, `Set ${set} `,
      html('small', {}, `${counted(images.length, 'image')}, ${counted(pairs.length, 'pair')}${standpoints}`)),
    ...mosaics.map(mosaic => mosaicView(found, mosaic, pairs.filter(pair => pair.mosaic === mosaic), signal)),
    html('details', {open: mosaics.length === 0, ontoggle: () => show(grid, ...tellApart(images.map(searchTile)))},
      html('summary', {}, 'Its images'), grid));
}

/**
 * @param {Element} place
 * @param {URLSearchParams} parameters
 * @param {AbortSignal} signal
 */
export function showPanoramas(place, parameters, signal) {
  load(place, 'Looking for overlaps…', signal, async () => {
    const info = await ask('info', {}, signal);
    const {total} = await watchJob(place, 'sets', {limit: 1, cached: parameters.has('kind')}, signal);
    if (total === 0) {
      return [info.images === 0 ? notice('The index is empty', ...indexingAdvice(info))
        : notice('No panoramas', 'No two indexed images overlap.')];
    }
    const kinds = (await Promise.all(KINDS.map(async each => ({...each,
      count: Number((await awaitJob('sets', {kind: each.kind, limit: 1, cached: true}, signal)).total)}))))
      .filter(each => each.count > 0);
    const shown = kinds.find(each => each.kind === parameters.get('kind')) ?? kinds[0];
    const list = html('div', {class: 'stack'});
    const more = await paged(list, shown.count, signal, async offset => {
      const {sets} = await awaitJob('sets', {kind: shown.kind, offset, limit: SHOWN_AT_ONCE, cached: true}, signal);
      return Promise.all(sets.map((/** @type {Found} */ found) => setCard(found, signal)));
    });
    return [
      html('h1', {}, `${counted(total, 'set')} of overlapping images`),
      html('div', {class: 'row kinds'}, ...kinds.map(each => html('a',
        {href: `#/panoramas?kind=${each.kind}`, 'aria-current': each === shown && 'true'}, `${each.label} (${each.count})`))),
      html('p', {class: 'faint'}, shown.about, shown.flags && command(info, 'pairs', shown.flags)),
      list, more,
    ];
  });
}
