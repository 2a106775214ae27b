// The list of files to drop, as a file that xargs reads.
import {bytesOf} from './api.js';
import {offerFile} from './dom.js';

/**
 * @param {string[]} paths
 * @returns {string} a command that moves the listed files away
 */
export function downloadList(paths) {
  // Read by lines, a name with a line break would become two, and one of those might be another file's.
  const [name, end, flag] = paths.some(path => path.includes('\n')) ? ['drop.nul', '\0', '-0'] : ['drop.txt', '\n', "-d '\\n'"];
  offerFile(name, paths.flatMap(path => bytesOf(path + end)));
  return `xargs -a ${name} ${flag} mv --backup=numbered -t FOLDER`;
}
