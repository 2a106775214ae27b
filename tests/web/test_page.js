// Uses the page in headless Chromium, and leaves a screenshot of each view in the build folder.
import assert from 'node:assert/strict';
import {execSync} from 'node:child_process';
import {readFileSync} from 'node:fs';
import test from 'node:test';
import {chromium} from 'playwright-core';
import {BUILD, COLLECTION, PHOTOS, serve} from './support.js';

const ODD_NAME = String.raw`$'p/z<img src=x onerror=alert(1)>\n\xff.jpg'`;
const server = await serve(`${COLLECTION}; cp p/home.jpg ${ODD_NAME}; gyre index -q p`, ['--uploads', 'inbox']);
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execSync('command -v chromium', {encoding: 'utf8'}).trim(),
  args: ['--disable-gpu', '--disable-quic'],
});

/** Fails on any script error, and on any request to another place. */
async function visit(url, options, use) {
  const page = await browser.newPage({viewport: {width: 1280, height: 800}, ...options});
  const troubles = [];
  page.on('pageerror', error => troubles.push(error.message));
  page.on('dialog', dialog => troubles.push(dialog.message()));
  page.on('console', message => /Content Security/.test(message.text()) && troubles.push(message.text()));
  page.on('request', request => request.url().includes(new URL(url).origin) || troubles.push(request.url()));
  await page.goto(url);
  await use(page);
  await page.close();
  assert.deepEqual(troubles, []);
}

async function shoot(page, name) {
  await page.waitForFunction(() => !document.querySelector('[aria-busy]') &&
    [...document.images].every(image => image.complete || image.getBoundingClientRect().top > innerHeight));
  await page.evaluate(() => Promise.all([...document.querySelectorAll('image')].map(image => image.decode())));
  assert.ok(await page.evaluate(() => [document.documentElement, ...document.querySelectorAll('dialog')]
    .every(element => element.scrollWidth <= element.clientWidth)), `${name} is wider than the window`);
  await page.screenshot({path: `${BUILD}/screenshots/${name}.png`});
}

async function verifiedNames(page) {
  await page.getByRole('region', {name: 'Unverified'}).waitFor();
  return page.getByRole('region', {name: 'Verified', exact: true}).locator('.tile span').allTextContents();
}

function give(page, how, name) {
  return page.evaluate(([kind, bytes]) => {
    const data = new DataTransfer();
    data.items.add(new File([new Uint8Array(bytes)], 'given'));
    dispatchEvent(kind === 'drop' ? new DragEvent(kind, {dataTransfer: data}) : new ClipboardEvent(kind, {clipboardData: data}));
  }, [how, [...readFileSync(name)]]);
}

async function tabTo(page, target) {
  await target.waitFor();
  for (let presses = 0; !await target.evaluate(element => element === document.activeElement); presses++) {
    assert.ok(presses < 60, 'Tab does not reach it');
    await page.keyboard.press('Tab');
  }
}

async function download(page) {
  const [file] = await Promise.all([page.waitForEvent('download'), page.getByText('Download the list').click()]);
  return readFileSync(await file.path(), 'latin1');
}

const LOOKS = {wide: {colorScheme: 'light'}, phone: {colorScheme: 'dark', viewport: {width: 360, height: 740}}};
for (const [look, options] of Object.entries(LOOKS)) {
  await test(`every view works by keyboard: ${look}`, () => visit(server.url, options, async page => {
    const press = async (target, key = 'Enter') => {
      await tabTo(page, target);
      await page.keyboard.press(key);
    };
    await page.getByText('14 images').waitFor();
    await shoot(page, `${look}-collection`);
    const ground = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.equal(Number(ground.match(/\d+/)[0]) < 128, options.colorScheme === 'dark');

    await press(page.getByRole('link', {name: 'graf1.png'}));
    assert.deepEqual(await verifiedNames(page), ['graf3.png']);
    await press(page.getByRole('application'), 'ArrowRight');
    for (const key of ['ArrowRight', 'Shift+ArrowDown', 'Enter']) {
      await page.keyboard.press(key);
    }
    assert.match(page.url(), /box=240,160,400,352$/);
    assert.deepEqual(await verifiedNames(page), ['graf3.png']);
    await shoot(page, `${look}-search`);

    await press(page.getByRole('button', {name: 'graf3.png'}));
    await press(page.getByRole('slider'), 'ArrowRight');
    await page.getByText('Match 2 of').waitFor();
    assert.equal(await page.locator('.rings circle').count(), 16);
    assert.ok(await page.locator('.rings .move').count() > 16 && await page.locator('.drawing line').count() > 50);
    await shoot(page, `${look}-match`);
    await page.keyboard.press('Escape');

    await press(page.getByRole('link', {name: 'Duplicates'}));
    await press(page.getByRole('checkbox', {name: 'fruits-small'}), 'Space');
    await page.getByText('1 file marked').waitFor();
    await press(page.locator('.tile', {hasText: 'fruits-cropped'}).getByRole('button'));
    await press(page.getByRole('slider'), 'End');
    const [frame, over] = [await page.locator('.frame').boundingBox(), await page.locator('.over img').boundingBox()];
    const scale = 512 / frame.width;
    assert.ok(Math.hypot((over.x - frame.x) * scale - 60, (over.y - frame.y) * scale - 70, over.width * scale - 380) < 2);
    await page.getByRole('slider').fill('50');
    await shoot(page, `${look}-duplicates`);

    await press(page.getByRole('link', {name: 'Panoramas'}));
    const panorama = page.locator('section', {hasText: '3 images, 2 pairs'});
    await press(panorama.getByText('Its images'));
    await panorama.getByRole('link', {name: 'frame-460.jpg'}).waitFor();
    const [, , width, height] = (await panorama.locator('svg').getAttribute('viewBox')).split(' ');
    assert.ok(Math.hypot(width - 860, height - 586) < 4);
    await shoot(page, `${look}-panoramas`);
  }));
}

await test('a picture is dropped, pasted or chosen, in any format', () => visit(server.url, {}, async page => {
  await give(page, 'drop', `${PHOTOS}/box.png`);
  assert.deepEqual(await verifiedNames(page), ['box_in_scene.png']);
  assert.equal(await page.locator('.tile', {hasText: 'box_in_scene'}).locator('polygon').count(), 1);
  await shoot(page, 'outline');
  await page.goBack();
  await page.getByText('14 images').waitFor();
  await give(page, 'paste', `${PHOTOS}/starry_night.jpg`);
  await page.getByText('No verified match').waitFor();
  await page.locator('.tile').first().click();
  await page.getByText('No match', {exact: true}).waitFor();
  await shoot(page, 'no-match');
  await page.goBack();

  server.shell('convert $P/baboon.jpg $P/box.png +append both.tif');
  await page.locator('[type=file]').setInputFiles(`${server.folder}/both.tif`);
  assert.deepEqual((await verifiedNames(page)).sort(), ['baboon.jpg', 'box_in_scene.png']);
  const {x, y, width, height} = await page.getByRole('application').boundingBox();
  await page.mouse.move(x + 0.63 * width, y + 2);
  await page.mouse.down();
  await page.mouse.move(x + width + 30, y + height / 2, {steps: 3});
  await page.mouse.up();
  await page.waitForURL(/box=/);
  assert.deepEqual(await verifiedNames(page), ['box_in_scene.png']);

  await page.getByText('Add to the index').click();
  await page.getByText('Remove from the index').click();
  await page.getByText('14 images').waitFor();
  assert.match(server.shell('ls inbox'), /^upload-.*\.tif\n$/);
}));

await test('the list has the marked files, byte for byte, and never a whole group', () =>
  visit(`${server.url}#/duplicates`, {}, async page => {
    await page.getByText('smaller, and holds nothing more').waitFor();
    await page.getByText('Mark the surplus files').click();
    assert.ok(await page.getByRole('checkbox', {name: 'fruits.jpg'}).isDisabled());
    const inFolder = (names, end) => names.map(name => `${server.folder}/p/${name}${end}`).join('');
    const copies = ['fruits-cropped.jpg', 'fruits-small.jpg'];
    assert.equal(await download(page), inFolder([...copies, 'z<img src=x onerror=alert(1)>\n\xff.jpg'], '\0'));
    await page.getByText('xargs -a drop.nul -0').waitFor();

    await page.getByRole('checkbox', {name: 'onerror'}).uncheck();
    assert.equal(await download(page), inFolder(copies, '\n'));
    await page.getByRole('button', {name: 'Clear'}).click();
    await page.getByText('0 files marked').waitFor();
  }));

await test('empty views and failures say what to do, also behind a token', async () => {
  const password = 'a token for the tests';
  const empty = await serve('echo text > note.txt', ['--uploads', 'inbox'], {GYRE_TOKEN: password});
  await visit(empty.url, {httpCredentials: {username: '', password}}, async page => {
    await page.getByText('gyre index FOLDER').waitFor();
    await shoot(page, 'empty');
    for (const [view, message] of [['Duplicates', 'No copies'], ['Panoramas', 'No panoramas']]) {
      await page.getByRole('link', {name: view}).click();
      await page.getByText(message).waitFor();
    }
    await give(page, 'drop', `${empty.folder}/note.txt`);
    await page.getByRole('alert').getByText('cannot read the upload: not an image').waitFor();
    await shoot(page, 'failure');
    await empty.stop();
    await page.getByText('Try again').click();
    await page.getByText('the server does not answer').waitFor();
  });
});

await browser.close();
await server.stop();
