// Dialogs. Each is a step in the history, named by the address's `open`, so Back closes it and stays in the view.
import {addressWith, amendAddress, readAddress} from './address.js';
import {html} from './dom.js';

/** @typedef {import('./dom.js').Child} Child */

/** @param {HashChangeEvent} event */
export function changesOnlyDialog({oldURL, newURL}) {
  return addressWith({open: undefined}, oldURL) === addressWith({open: undefined}, newURL);
}

/**
 * Opens a dialog, which goes when it is closed or the view is left.
 * @param {string} name for the address
 * @param {Child[]} header its heading, and what stands beside that
 * @param {Child[]} children
 * @param {AbortSignal} leaving
 */
export function showDialog(name, header, children, leaving) {
  const isInAddress = () => readAddress().parameters.get('open') === name;
  if (!isInAddress()) {
    history.pushState({...history.state, followsView: true}, '', addressWith({open: name}));
  }
  const closing = new AbortController();
  const signal = AbortSignal.any([leaving, closing.signal]);
  const dialog = html('dialog', {'aria-labelledby': 'dialog-title'});
  const close = html('button', {autofocus: true, onclick: () => dialog.close()}, 'Close');
  dialog.append(html('div', {class: 'stack'}, html('div', {class: 'row'}, ...header, close), ...children));

  dialog.addEventListener('close', () => {
    if (history.state?.followsView) {
      history.back();
    } else {
      // The address came from a bookmark, so Back would leave the page.
      amendAddress({open: undefined});
      closing.abort();
    }
  }, {signal});
  addEventListener('hashchange', () => isInAddress() || closing.abort(), {signal});
  signal.addEventListener('abort', () => {
    // Closing gives the focus back to where it was.
    dialog.close();
    dialog.remove();
  });
  document.body.append(dialog);
  dialog.showModal();
  return {dialog, signal};
}

/**
 * A narrow one under a plain heading.
 * @param {string} heading
 * @param {AbortSignal} signal
 * @param {Child[]} children
 */
export function openDialog(heading, signal, ...children) {
  const {dialog} = showDialog('dialog', [html('h2', {id: 'dialog-title'}, heading)], children, signal);
  dialog.classList.add('narrow');
  return dialog;
}
