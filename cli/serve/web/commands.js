// Commands for the user to run, on the very index that is served.
import {bytesOf} from './api.js';
import {html} from './dom.js';

/**
 * For a shell.
 * @param {string} word
 */
export function quoted(word) {
  if (/^[\w@%+=:,./-]+$/.test(word)) {
    return word;
  }
  if (!/[\p{Cc}\p{Cf}\p{Cs}]/u.test(word)) {
    return `'${word.replaceAll('\'', String.raw`'\''`)}'`;
  }
  return `$'${bytesOf(word).map(byte => `\\x${byte.toString(16).padStart(2, '0')}`).join('')}'`;
}

/**
 * @param {import('./api.js').Info} info
 * @param {string} name
 * @param {string} rest quoted already
 */
export function command(info, name, rest) {
  return html('code', {}, `gyre ${name} --db ${quoted(info.index)} ${rest}`);
}

/**
 * The flags that protect the same folders as the server does, each with a space after it.
 * @param {import('./api.js').Info} info
 */
export function keepFlags(info) {
  return info.keep.map(folder => `--keep ${quoted(folder)} `).join('');
}

/**
 * What to do first.
 * @param {import('./api.js').Info} info
 */
export function indexingAdvice(info) {
  return ['Add photos with ', command(info, 'index', 'FOLDER'), ', then reload.'];
}
