// Every view, once, in Firefox.
import assert from 'node:assert/strict';
import test from 'node:test';
import {startFirefox} from './firefox.js';
import {enterOwnNetwork} from './namespace.js';
import {serve, TWO_WALLS} from './support.js';

// Where it can be had, this keeps Firefox from calling its makers.
enterOwnNetwork();
const starting = startFirefox();
const server = await serve(`${TWO_WALLS}; convert p/other.jpg -resize 70% p/Été.jpg
  for x in 0 115; do convert $P/building.jpg -resize 50% -crop 220x280+$x+0 +repage p/frame-$x.jpg; done; gyre index -q p`);
const {send, evaluate, waitFor, find, click, type, shoot, close} = await starting;
await send('Navigate', {url: server.url});

await test('the collection is filtered, and Back returns to the filter', async () => {
  await type('[type=search]', 'été ');
  await find('[role=status]', '1 image.');
  await click('.tile', 'Été.jpg');
  await find('.tile.good', 'other.jpg');
  await send('Back');
  await find('[role=status]', '1 image.');
  assert.equal(await evaluate(() => document.querySelector('[type=search]').value), 'été ');
});

await test('an upload outlasts a reload, a box is dragged on it, and Back closes its hit', async () => {
  await type('[type=file]', `${server.folder}/query.jpg`);
  await find('.tile.good', 'wall.jpg');
  await send('Refresh');
  await find('.tile.good', 'wall.jpg');
  await waitFor(() => document.querySelector('.cropper img').complete);
  const origin = await find('.cropper');
  await send('PerformActions', {actions: [{type: 'pointer', id: 'mouse', actions: [
    {type: 'pointerMove', origin, x: -150, y: -120}, {type: 'pointerDown', button: 0},
    {type: 'pointerMove', origin, x: 149, y: 119}, {type: 'pointerUp', button: 0}]}]});
  const box = (await waitFor(() => location.hash.split('box=')[1])).split(',');
  assert.ok([50, 40, 300, 240].every((side, i) => Math.abs(box[i] - side) <= 2), `${box}`);

  await click('.tile.good', 'wall.jpg');
  await find('dialog .rings');
  await click('dialog button', 'Copy');
  await find('dialog button', 'Copied');
  await shoot('firefox-match');
  await evaluate(() => history.back());
  await waitFor(() => !document.querySelector('dialog'));
  await find('.tile.good', 'wall.jpg');
});

await test('copies are compared, and a panorama is laid out', async () => {
  await click('nav a', 'Duplicates');
  await find('td', 'Été.jpg');
  const widths = await waitFor(() => {
    const found = [...document.querySelectorAll('.pane img')].map(image => image.naturalWidth);
    return found.length === 2 && found.every(Boolean) && found;
  });
  assert.ok(widths[0] > widths[1]);
  await shoot('firefox-duplicates');
  await click('nav a', 'Panoramas');
  await find('section', '2 images, 1 pair');
  assert.ok(Math.abs(await evaluate(() => document.querySelector('.collage').viewBox.baseVal.width) - 335) < 4);
});

await close();
await server.stop();
