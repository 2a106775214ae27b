// The way from the choices to the files: the command that moves them, or a list of them.
import {command, keepFlags, quoted} from './commands.js';
import {allSaved} from './decisions.js';
import {openDialog} from './dialogs.js';
import {html, show} from './dom.js';
import {downloadList} from './drop_list.js';
import {leaving} from './fates.js';
import {counted, fetchGroups, load} from './parts.js';

/** @typedef {import('./api.js').Reviewed} Reviewed */

/**
 * The server reads every file and its keeper again, and must come to the same answer.
 * @param {Element} place
 * @param {Reviewed[][]} groups
 * @param {AbortSignal} signal
 */
async function checkAndDownload(place, groups, signal) {
  await allSaved();
  const marked = groups.flatMap(group => leaving(group).map(({member}) => member.path));
  const checked = await fetchGroups(place, 'surplus', signal);
  const surplus = new Set(checked.groups.flat().filter(member => member.surplus).map(member => member.path));
  const doubtful = marked.filter(path => !surplus.has(path));
  if (doubtful.length > 0) {
    return [html('p', {class: 'warning', role: 'alert'},
      `No list was made: ${counted(doubtful.length, 'marked file')} can no longer go, such as ${doubtful[0]}. `,
      'It, or the file that was to stay, has been moved or changed. Reload to see how things stand.')];
  }
  return marked.length === 0 ? [html('p', {}, 'No file is to go.')]
    : [html('p', {}, 'Unlike tidy, this takes no sidecars along:', html('code', {}, downloadList(marked)))];
}

/**
 * @param {import('./api.js').Info} info
 * @param {Reviewed[][]} groups
 * @param {AbortSignal} signal
 */
export function showFinish(info, groups, signal) {
  const folder = html('input', {type: 'text', value: info.index.replace(/[^/]*$/u, 'surplus'), oninput: update});
  const commands = html('div', {class: 'stack'});
  function update() {
    const to = folder.value.replace(/^(~\/)?(.*)$/su, (_, home = '', rest) => home + quoted(rest));
    show(commands,
      html('p', {}, 'See the plan:', command(info, 'tidy', `${keepFlags(info)}--to ${to} --all`)),
      html('p', {}, 'Move the files, each after a last check:',
        command(info, 'tidy', `${keepFlags(info)}--to ${to} --all --apply`)),
      html('p', {}, 'Bring them back:', command(info, 'tidy', `--undo ${to}`)));
  }
  update();
  const outcome = html('div', {role: 'status'});
  const onclick = () => load(outcome, 'Checking the files…', signal, () => checkAndDownload(outcome, groups, signal));
  openDialog('Tidy up', signal,
    html('p', {}, 'This page moves no file. These commands do, in all groups, whatever the filters.'),
    html('label', {class: 'row'}, 'Move them into', folder), commands,
    html('div', {class: 'row'}, 'For another tool:', html('button', {onclick}, 'Download the list')), outcome);
}
