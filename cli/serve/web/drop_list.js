// The list of files to drop, as a file that xargs reads.
import {bytesOf} from './api.js';
import {html} from './dom.js';

/**
 * @param {string[]} paths
 * @returns {string} a command that moves the listed files away
 */
export function downloadList(paths) {
  // Read by lines, a name with a line break would become two, and one of those might be another file's.
  const [name, end, flag] = paths.some(path => path.includes('\n')) ? ['drop.nul', '\0', '-0'] : ['drop.txt', '\n', "-d '\\n'"];
  const href = URL.createObjectURL(new Blob(paths.map(path => new Uint8Array(bytesOf(path + end)))));
  html('a', {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  return `xargs -a ${name} ${flag} mv --backup=numbered -t FOLDER`;
}
