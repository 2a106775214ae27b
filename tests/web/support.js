// Starts the real server on a free port of loopback, in a scratch folder.
import assert from 'node:assert/strict';
import {execFileSync, spawn} from 'node:child_process';
import {once} from 'node:events';
import {mkdtempSync, realpathSync, rmSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {fileURLToPath} from 'node:url';

export const BUILD = process.env.GYRE_BUILD;
export const PHOTOS = process.env.GYRE_PHOTOS;
export const MAKE = fileURLToPath(new URL('../fixtures/library.py', import.meta.url));

// Two views each of a wall and of a street, a cluttered scene, copies of one photo, and three frames of a panorama.
export const COLLECTION = `
  mkdir p; cp $P/{graf1.png,graf3.png,leuvenA.jpg,leuvenB.jpg,box_in_scene.png,fruits.jpg,home.jpg,baboon.jpg} p
  convert $P/fruits.jpg -crop 380x340+60+70 -flop p/fruits-cropped.jpg
  convert $P/fruits.jpg -resize 50% p/fruits-small.jpg
  for x in 0 230 460; do convert $P/building.jpg -crop 400x540+$x+$((x / 10)) +repage p/frame-$x.jpg; done`;

// A small index with a wall in it, and outside it another view of that wall.
export const TWO_WALLS = `mkdir p; convert $P/graf3.png -resize 50% p/wall.jpg; convert $P/fruits.jpg -resize 60% p/other.jpg
  convert $P/graf1.png -resize 50% query.jpg; gyre index -q p`;

/** In the script, `gyre` is the binary under test and $P is the folder of sample photos. */
export async function serve(script, flags = [], variables = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'gyre-test-')));
  const env = {...process.env, PATH: `${BUILD}:${process.env.PATH}`, P: PHOTOS, GYRE_DB: '', ...variables};
  const options = {cwd: folder, env};
  const shell = text => execFileSync('bash', ['-ec', text], {...options, encoding: 'utf8', maxBuffer: 1 << 26});
  shell(script);
  const child = spawn('gyre', ['serve', '--quiet', '--port', '0', ...flags], {...options, stdio: ['ignore', 'pipe', 'inherit']});
  const ended = once(child, 'exit');
  const [line] = await Promise.race([once(child.stdout, 'data'), ended]);
  assert.match(`${line}`, /^http:/);
  // A test that fails before it stops the server must still end.
  child.unref();
  child.stdout.destroy();
  process.on('exit', () => child.kill());

  async function stop() {
    child.ref();
    child.kill();
    const [status] = await ended;
    rmSync(folder, {recursive: true, force: true});
    assert.equal(status, 0);
  }
  return {url: `${line}`.trim(), folder, shell, stop};
}
