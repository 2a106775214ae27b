// The search page as people use it: with Back and reload, with the wrong button or file, and by touch.
import assert from 'node:assert/strict';
import test from 'node:test';
import {browser, closeDialog, give, shoot, verifiedNames, visit} from './browser.js';
import {PHOTOS, serve} from './support.js';

// 75 edits of one small picture, 130 links to another so that the collection has two pages, and files of like names.
const server = await serve(String.raw`mkdir -p p/{edits,links,Été,{2010,2011}/phone/DCIM}
  convert $P/box.png -resize 50% small.png
  convert small.png $(for i in {1..75}; do echo -set comment $i -write p/edits/$i.jpg; done) null:
  convert $P/fruits.jpg -resize 40% fruits.jpg; for i in {100..229}; do ln fruits.jpg p/links/$i.jpg; done
  convert $P/graf1.png -resize 50% 'p/Été/wall one.jpg'; convert $P/graf3.png -resize 50% 'p/Été/wall two.jpg'
  for year in 2010 2011; do cp $P/home.jpg "p/$year/phone/DCIM/Screenshot 2023-05-17 at 10.41.07.jpg"; done
  convert $P/baboon.jpg -resize 40% p/twin-a.jpg; cp p/twin-a.jpg $'p/twin-b +%\xff.jpg'
  echo text > note.txt; touch empty.jpg; truncate -s 65M huge.jpg; gyre index -q p`, ['--uploads', 'inbox']);
const WALL = `${server.folder}/p/Été/wall one.jpg`;
const wall = `${server.url}#/search?id=${(await (await fetch(`${server.url}api/images?name=wall+one`)).json()).images[0].id}`;

const heading = (page, name) => page.getByRole('heading', {name, exact: true}).waitFor();
const choose = (page, path) => page.locator('[type=file]').setInputFiles(path);

async function filter(page, words, count) {
  await page.getByLabel('Filter by path').fill(words);
  await page.waitForURL(url => new URLSearchParams(url.hash.split('?')[1]).get('words') === words);
  await page.getByText(new RegExp(`^${count} images?\\.`)).waitFor();
}

async function drag(page, [left, top, right, bottom], button = 'left') {
  const {x, y} = await page.getByRole('application').boundingBox();
  await page.mouse.move(x + left, y + top);
  await page.mouse.down({button});
  await page.mouse.move(x + right, y + bottom, {steps: 2});
  await page.mouse.up({button});
}

await test('a box is drawn only on purpose, and an open hit has it, its path, and a step in the history', () =>
  visit(wall, {permissions: ['clipboard-read', 'clipboard-write']}, async page => {
    assert.deepEqual(await verifiedNames(page), ['wall two.jpg']);
    await drag(page, [50, 50, 300, 250], 'right');
    for (const tiny of [[50, 50, 65, 65], [50, 50, 300, 52]]) {
      await drag(page, tiny);
      await page.getByText('That box is too small').waitFor();
    }
    await shoot(page, 'tiny-box');
    const isLeftToBrowser = await page.getByRole('application').evaluate(element =>
      element.dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowLeft', altKey: true, cancelable: true})));
    assert.deepEqual([isLeftToBrowser, page.url(), await page.locator('.box').isVisible()], [true, wall, false]);

    await drag(page, [40, 32, 359, 287]);
    await page.getByRole('button', {name: 'wall two.jpg'}).click();
    const frame = await page.locator('dialog image').first().boundingBox();
    const box = await page.locator('dialog rect').boundingBox();
    assert.ok(Math.abs((box.x - frame.x) / frame.width - 0.1) < 0.02 && Math.abs(box.height / frame.height - 0.8) < 0.03);
    await page.getByRole('button', {name: 'Copy the path of wall two.jpg'}).click();
    await page.getByText('Copied').waitFor();
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), WALL.replace('one.jpg', 'two.jpg'));
    await shoot(page, 'hit-with-box');

    await page.goBack();
    await page.locator('dialog').waitFor({state: 'detached'});
    assert.equal(await page.locator(':focus span').textContent(), 'wall two.jpg');
    await page.goForward();
    await page.reload();
    await heading(page, 'wall one.jpg and wall two.jpg');
    await closeDialog(page);
    assert.match(page.url(), /box=[\d,]+$/);
  }));

await test('an upload outlasts a reload or is asked for again, and a file that is no picture is named', () =>
  visit(server.url, {}, async page => {
    await choose(page, WALL);
    await verifiedNames(page);
    await page.reload();
    assert.deepEqual(await verifiedNames(page), ['wall one.jpg', 'wall two.jpg']);
    for (const [name, reason] of [['note.txt', 'not a picture'], ['empty.jpg', 'is empty'], ['huge.jpg', 'smaller copy']]) {
      await choose(page, `${server.folder}/${name}`);
      const alert = page.getByRole('alert').filter({hasText: `Cannot search for “${name}”`});
      assert.match(await alert.textContent(), new RegExp(`${reason}.*Choose another$`));
    }
    await page.goto(`${server.url}#/search?upload=0`);
    await page.getByText('no longer has the picture').waitFor();
    await choose(page, `${PHOTOS}/HappyFish.jpg`);
    await heading(page, 'HappyFish.jpg');
    await page.goto(`${server.url}#/search?id=9999`);
    await page.getByText('This picture is not in the index').waitFor();
  }));

await test('the collection is filtered by words, tells like names apart, and is as it was after Back', () =>
  visit(server.url, {}, async page => {
    await filter(page, 'été ', 2);
    await filter(page, 'two ete', 1);
    await filter(page, 'screenshot', 2);
    assert.deepEqual(await page.locator('.tile small').allTextContents(), ['2010/phone/DCIM', '2011/phone/DCIM']);
    assert.ok(await page.locator('.tile span').first().evaluate(name => name.scrollWidth <= name.clientWidth));
    await shoot(page, 'like-names');

    await filter(page, 'links/ jpg', 130);
    await page.getByText('Show more').click();
    const last = page.getByRole('link', {name: '229.jpg'});
    await last.scrollIntoViewIfNeeded();
    const scroll = await page.evaluate(() => scrollY);
    await last.click();
    await heading(page, '229.jpg');
    await page.goBack();
    await page.waitForFunction(before => scrollY === before && before > innerHeight, scroll);
    assert.equal(await page.getByLabel('Filter by path').inputValue(), 'links/ jpg');
    assert.equal(await page.locator(':focus span').textContent(), '229.jpg');
  }));

await test('more verified matches than are shown are said to be more, and can be had', () =>
  visit(server.url, {}, async page => {
    await give(page, 'drop', `${server.folder}/small.png`);
    await page.getByText('The first 60 verified matches', {exact: true}).waitFor();
    await page.getByText('Show more').click();
    await page.getByText('75 verified matches', {exact: true}).waitFor();
    assert.equal(new Set(await verifiedNames(page)).size, 75);
  }));

await test('of two files with the same bytes, the one that is clicked is shown and removed', () =>
  visit(`${server.url}#/?words=twin-`, {}, async page => {
    await page.getByRole('link', {name: 'twin-b'}).click();
    assert.deepEqual(await verifiedNames(page), ['twin-a.jpg']);
    assert.match(await page.locator('h1').textContent(), /^twin-b/);
    await page.getByText('1 other file with the same bytes will stay').waitFor();
    await shoot(page, 'twins');
    await page.getByText('Remove from the index').click();
    await filter(page, 'twin-', 1);
    assert.equal(await page.locator('.tile span').textContent(), 'twin-a.jpg');
  }));

await test('a finger scrolls from the picture, and draws a box when asked to', () =>
  visit(wall, {viewport: {width: 360, height: 640}, hasTouch: true, isMobile: true}, async page => {
    const device = await page.context().newCDPSession(page);
    async function swipeUp() {
      const {x, y} = await page.getByRole('application').boundingBox();
      for (const [step, type] of ['touchStart', 'touchMove', 'touchMove', 'touchMove'].entries()) {
        await device.send('Input.dispatchTouchEvent', {type, touchPoints: [{x: x + 60 + 40 * step, y: y + 230 - 65 * step}]});
      }
      await device.send('Input.dispatchTouchEvent', {type: 'touchEnd', touchPoints: []});
    }
    await verifiedNames(page);
    await page.getByText('Draw a box').tap();
    await swipeUp();
    await page.waitForURL(/box=/);
    const address = page.url();
    await shoot(page, 'touch');
    assert.equal(await page.evaluate(() => scrollY), 0);
    await swipeUp();
    await page.waitForFunction(() => scrollY > 50);
    assert.equal(page.url(), address);
  }));

await browser.close();
await server.stop();
