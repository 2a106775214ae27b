// Groups of copies, and the files among them that the user marks to drop. Nothing is deleted from here.
import {awaitJob} from './api.js';
import {html, show} from './dom.js';
import {downloadList} from './drop_list.js';
import {counted, load, notice, paged, sized, tile, warnings, watchJob} from './parts.js';
import {wipe} from './wipe.js';

/** @typedef {import('./api.js').Member} Member */

const FETCHED_AT_ONCE = 10000;
const SHOWN_AT_ONCE = 30;

/** @type {Set<string>} paths; they stay marked while other views are shown */
const marked = new Set();

/**
 * @param {Member[]} group
 * @param {(() => void)[]} updates gets what to do when the marks change
 * @param {() => void} onChange
 * @param {AbortSignal} signal
 */
function groupCard(group, updates, onChange, signal) {
  const viewer = html('div', {hidden: true});
  let comparing = new AbortController();

  /** @type {(member: Member, button: HTMLElement) => void} */
  function compare(member, button) {
    viewer.hidden = button.ariaPressed === 'true';
    for (const other of card.querySelectorAll('[aria-pressed]')) {
      other.ariaPressed = `${other === button && !viewer.hidden}`;
    }
    comparing.abort();
    comparing = new AbortController();
    const current = AbortSignal.any([signal, comparing.signal]);
    if (!viewer.hidden) {
      load(viewer, 'Laying one over the other…', current, async () => [await wipe([group[0], member], current)]);
    }
  }

  const tiles = group.map((member, i) => {
    const check = html('input', {type: 'checkbox', 'aria-label': `Drop ${member.path}`});
    check.addEventListener('change', () => {
      marked[check.checked ? 'add' : 'delete'](member.path);
      onChange();
    });
    const element = tile('div', {class: i === 0 ? 'member good' : 'member'}, member.id, member.path,
      html('b', {}, i === 0 ? 'best' : member.relations.join(', ')),
      html('small', {}, `${member.width} × ${member.height}, ${sized(member.bytes)}`),
      html('small', {class: 'reason'}, member.reason),
      html('span', {class: 'faint'}, `in ${member.path.split('/').at(-2) || '/'}`),
      html('div', {class: 'row'}, html('label', {}, check, ' Drop'),
        i > 0 && html('button', {'aria-pressed': 'false', onclick: event => compare(member, event.currentTarget)}, 'Compare')));
    function update() {
      check.checked = marked.has(member.path);
      // One of each group always stays.
      check.disabled = !check.checked && group.every(other => other === member || marked.has(other.path));
      element.classList.toggle('dropped', check.checked);
    }
    update();
    updates.push(update);
    return element;
  });
  const card = html('section', {class: 'card stack'}, html('h2', {}, counted(group.length, 'copy', 'copies')),
    html('div', {class: 'grid'}, ...tiles), viewer);
  return card;
}

/**
 * @param {Member[][]} groups
 * @param {AbortSignal} signal
 */
async function review(groups, signal) {
  const members = groups.flat();
  /** @type {(() => void)[]} */
  const updates = [];
  const tally = html('span', {role: 'status'});
  const advice = html('p', {role: 'status', hidden: true});
  const dropped = () => members.filter(member => marked.has(member.path));
  const download = html('button', {class: 'primary'}, 'Download the list');
  download.addEventListener('click', () => {
    const command = downloadList(dropped().map(member => member.path));
    show(advice, 'Gyre deletes nothing. To move those files away: ', html('code', {}, command));
    advice.hidden = false;
  });

  function onChange() {
    const files = dropped();
    show(tally, `${counted(files.length, 'file')} marked, ${sized(files.reduce((sum, file) => sum + file.bytes, 0))}`);
    download.disabled = files.length === 0;
    updates.forEach(update => update());
  }

  /** @param {(member: Member) => boolean} isDropped */
  function markOnly(isDropped) {
    marked.clear();
    members.filter(isDropped).forEach(member => marked.add(member.path));
    onChange();
  }

  // Groups may have changed since the marks were made.
  for (const group of groups.filter(each => each.every(member => marked.has(member.path)))) {
    marked.delete(group[0].path);
  }
  onChange();
  const list = html('div', {class: 'stack'});
  const more = await paged(list, groups.length, signal, async offset =>
    groups.slice(offset, offset + SHOWN_AT_ONCE).map(group => groupCard(group, updates, onChange, signal)));
  return [
    html('div', {class: 'toolbar card stack'},
      html('div', {class: 'row'}, html('h1', {}, `${counted(groups.length, 'group')} of copies`), tally,
        html('button', {onclick: () => markOnly(member => member.surplus)}, 'Mark the surplus files'),
        html('button', {onclick: () => markOnly(() => false)}, 'Clear'), download),
      advice),
    list, more,
  ];
}

/**
 * @param {Element} place
 * @param {AbortSignal} signal
 */
export function showDuplicates(place, signal) {
  load(place, 'Looking for copies…', signal, async () => {
    const first = await watchJob(place, 'duplicates', {limit: FETCHED_AT_ONCE}, signal);
    /** @type {{images: Member[]}[]} */
    let groups = first.groups;
    for (let offset = FETCHED_AT_ONCE; offset < first.total; offset += FETCHED_AT_ONCE) {
      groups = groups.concat((await awaitJob('duplicates', {offset, limit: FETCHED_AT_ONCE, cached: true}, signal)).groups);
    }
    return [...warnings(first.warnings), ...groups.length > 0 ? await review(groups.map(group => group.images), signal)
      : [notice('No copies', 'No indexed image is a copy of another.')]];
  });
}
