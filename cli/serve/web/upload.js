// A picture from the user's own device: how it is chosen, and what is said when it cannot be used.
import {Refusal, uploadedPicture} from './api.js';
import {html} from './dom.js';
import {DeadEnd, sized} from './parts.js';
import {findUpload, keepUpload, registerUpload} from './upload_store.js';

/** @param {File | undefined} file */
export function searchFor(file) {
  if (file) {
    location.hash = `#/search?upload=${registerUpload(file)}`;
  }
}

/** @param {string} label */
export function chooseButton(label) {
  const picker = html('input', {type: 'file', hidden: true});
  picker.addEventListener('change', () => searchFor(picker.files?.[0]));
  return html('span', {}, picker, html('button', {class: 'primary', onclick: () => picker.click()}, label));
}

/**
 * The server does not know an upload's name, so its messages lack it.
 * @param {string} message
 * @param {File | undefined} file
 */
export function withName(message, file) {
  return file ? message.replace('the upload', () => file.name) : message;
}

/**
 * @param {File} file
 * @param {string} reason
 */
function unusable(file, reason) {
  return new DeadEnd(`Cannot search for “${file.name}”`, reason, chooseButton('Choose another'));
}

/**
 * @param {File} file
 * @param {Error} error
 */
function explained(file, error) {
  if (error instanceof Refusal && error.status === 413) {
    return unusable(file, `At ${sized(file.size)}, it is more than the server takes. Choose a smaller copy.`);
  }
  if (error instanceof Refusal && error.status === 422) {
    const cause = error.message.replace('cannot read the upload: ', '');
    return unusable(file, cause.startsWith('not an image') ? 'It is not a picture in a format that Gyre reads.'
      : `Gyre cannot read it: ${cause}.`);
  }
  return error;
}

/**
 * @param {number} key in the address
 * @param {number} mostBytes that the server takes
 * @param {AbortSignal} signal
 */
export async function readUpload(key, mostBytes, signal) {
  const file = await findUpload(key);
  if (!file) {
    throw new DeadEnd('This browser no longer has the picture',
      'The search was for a file from your device, which the server does not keep.', chooseButton('Choose it again'));
  }
  await file.slice(0, 1).arrayBuffer().catch(() => {
    throw unusable(file, 'The browser cannot open it. It may be a folder, or it may have changed since you chose it.');
  });
  if (file.size === 0) {
    throw unusable(file, 'The file is empty.');
  }
  if (file.size > mostBytes) {
    throw unusable(file, `It has ${sized(file.size)}, and the server takes up to ${sized(mostBytes)}. Choose a smaller copy.`);
  }
  const picture = await uploadedPicture(file, signal).catch(error => {
    throw explained(file, error);
  });
  await keepUpload(key, file);
  return picture;
}
