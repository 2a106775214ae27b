// The list of files to drop, as a file that xargs reads.
import {html} from './dom.js';

/**
 * The API gives a byte that is not UTF-8 as a lone surrogate, and the list needs the byte back.
 * @param {string} path
 */
function bytesOf(path) {
  return [...path].flatMap(letter => {
    const code = letter.codePointAt(0) ?? 0;
    return code >= 0xdc80 && code <= 0xdcff ? [code & 0xff] : [...new TextEncoder().encode(letter)];
  });
}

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
