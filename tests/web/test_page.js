// Uses the page in headless Chromium, and leaves a screenshot of each view in the build folder.
import assert from 'node:assert/strict';
import {readFileSync} from 'node:fs';
import test from 'node:test';
import {browser, closeDialog, give, shoot, verifiedNames, visit} from './browser.js';
import {COLLECTION, PHOTOS, serve} from './support.js';

const ODD_NAME = String.raw`$'p/z<img src=x onerror=alert(1)>\n\xff.jpg'`;
const server = await serve(`${COLLECTION}; cp p/home.jpg ${ODD_NAME}; gyre index -q p`, ['--uploads', 'inbox']);

async function tabTo(page, target) {
  await target.waitFor();
  for (let presses = 0; !await target.evaluate(element => element === document.activeElement); presses++) {
    assert.ok(presses < 60, 'Tab does not reach it');
    await page.keyboard.press('Tab');
  }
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
    await closeDialog(page);

    await press(page.getByRole('link', {name: 'Duplicates'}));
    await page.getByText('3 files to go').waitFor();
    await page.getByText(`gyre serve --db ${server.folder}/gyre.db --review`).waitFor();
    assert.ok(await page.getByRole('button', {name: 'Keep all'}).isDisabled());
    await press(page.getByRole('button', {name: 'Next', exact: true}));
    await page.getByRole('cell', {name: 'onerror'}).waitFor();
    assert.equal((await fetch(`${server.url}api/decisions`, {method: 'POST', body: 'keep'})).status, 403);
    await page.keyboard.press('k');
    await page.getByRole('cell', {name: 'fruits-cropped'}).waitFor();
    await shoot(page, `${look}-duplicates`);

    await press(page.getByRole('link', {name: 'Panoramas'}));
    await press(page.getByRole('link', {name: 'Flat (1)'}));
    const panorama = page.locator('section', {hasText: '3 images, 2 pairs'});
    await press(panorama.getByText('Its images'));
    await panorama.getByRole('link', {name: 'frame-460.jpg'}).waitFor();
    const [, , width, height] = (await panorama.locator('svg').getAttribute('viewBox')).split(' ');
    assert.ok(Math.hypot(width - 860, height - 586) < 4);
    await shoot(page, `${look}-panoramas`);
    await press(panorama.getByRole('link', {name: 'frame-460.jpg'}));
    await page.getByRole('application').waitFor();
    await page.goBack();
    await panorama.locator(':focus', {hasText: 'frame-460.jpg'}).waitFor();
  }));
}

await test('a set of 70 frames is drawn whole, enlarged and downloaded, apart from the bursts', async () => {
  const wall = await serve(`mkdir p; convert $P/{board,fruits,starry_night,baboon}.jpg -resize '500x900!' +append wall.png
    for i in {0..69}; do convert wall.png -crop 300x240+$((i % 10 * 180))+$((i / 10 * 105)) +repage p/$i.jpg; done
    cp $P/home.jpg p; convert $P/home.jpg -resize 70% p/small.jpg; gyre pairs -q p --hugin out`);
  await visit(`${wall.url}#/panoramas`, {}, async page => {
    await page.getByRole('img', {name: '70 images laid where they overlap'}).waitFor();
    assert.equal(await page.locator('section').count(), 1);
    await shoot(page, 'large-set');
    const [file] = await Promise.all([page.waitForEvent('download'), page.getByText('Download the Hugin project').click()]);
    assert.equal(readFileSync(await file.path(), 'utf8'), wall.shell('cat out/panorama-1.pto'));
    await page.getByText('Enlarge').click();
    await page.getByLabel('Zoom').fill('1');
    assert.ok((await page.locator('dialog svg').boundingBox()).width > 2000);
    await shoot(page, 'enlarged-set');
    await closeDialog(page);
    await page.getByRole('link', {name: 'Bursts (1)'}).click();
    await page.getByRole('link', {name: 'small.jpg'}).waitFor();
  });
  await wall.stop();
});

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
  await closeDialog(page);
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
  const note = await page.getByText('was added to the index').textContent();
  assert.equal(note, `both.tif was added to the index. The server saved it as ${server.shell('ls inbox').trim()}.`);
  await shoot(page, 'added');
  await page.getByText('Remove from the index').click();
  await page.getByText('14 images').waitFor();
  assert.match(server.shell('ls inbox'), /^upload-.*\.tif\n$/);
}));

await test('empty views and failures say what to do, also behind a token', async () => {
  const password = 'a token for the tests';
  const empty = await serve('echo text > note.txt', ['--uploads', 'inbox'], {GYRE_TOKEN: password});
  await visit(empty.url, {httpCredentials: {username: '', password}}, async page => {
    for (const view of ['Duplicates', 'Panoramas', 'Search']) {
      await page.getByRole('link', {name: view}).click();
      await page.locator(`main[data-view=${view.toLowerCase()}]`)
        .getByText(`gyre index --db ${empty.folder}/gyre.db FOLDER`).waitFor();
    }
    await shoot(page, 'empty');
    await give(page, 'drop', `${empty.folder}/note.txt`);
    await page.getByRole('alert').getByText('It is not a picture').waitFor();
    await shoot(page, 'failure');
    await empty.stop();
    await page.getByRole('link', {name: 'Panoramas'}).click();
    await page.getByText('Try again').click();
    await page.getByText('the server does not answer').waitFor();
  });
});

await browser.close();
await server.stop();
