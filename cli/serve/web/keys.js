// Commands, each with its keys, its button and its line in the help.
import {openDialog} from './dialogs.js';
import {html} from './dom.js';

/** @typedef {{name: string, keys: string[], run: () => void, decides?: boolean}} Command */

/** @param {KeyboardEvent} event */
function keyOf({key, shiftKey, ctrlKey, metaKey}) {
  const name = key.replace('Arrow', '');
  return `${ctrlKey || metaKey ? 'Ctrl+' : ''}${shiftKey && key.length > 1 ? 'Shift+' : ''}${name}`;
}

/**
 * @param {Command[]} commands
 * @param {AbortSignal} signal
 */
export function listenForKeys(commands, signal) {
  addEventListener('keydown', event => {
    const target = /** @type {HTMLElement} */ (event.target);
    if (event.altKey || document.querySelector('dialog[open]')) {
      return;
    }
    if (target.matches('input, select')) {
      if (event.key === 'Escape' || (event.key === 'Enter' && target.matches('input'))) {
        event.preventDefault();
        target.blur();
      }
      return;
    }
    const command = commands.find(({keys}) => keys.includes(keyOf(event)));
    if (command) {
      event.preventDefault();
      command.run();
    }
  }, {signal});
}

/**
 * @param {Command} command
 * @param {string} label
 * @param {boolean} canDecide
 */
export function commandButton({name, keys, run, decides}, label, canDecide) {
  return html('button', {title: name, 'aria-keyshortcuts': keys[0], disabled: decides && !canDecide, onclick: run},
    label, html('kbd', {'aria-hidden': 'true'}, keys[0]));
}

/**
 * @param {Command[]} commands
 * @param {AbortSignal} signal
 */
export function showKeys(commands, signal) {
  openDialog('Keys', signal, html('dl', {class: 'keys'}, ...commands.flatMap(({name, keys}) =>
    [html('dt', {}, ...keys.flatMap(key => [html('kbd', {}, key), ' '])), html('dd', {}, name)])));
}
