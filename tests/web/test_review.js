// Reviews duplicates in the page, and holds the command line to what was decided there.
import assert from 'node:assert/strict';
import {readFileSync} from 'node:fs';
import test from 'node:test';
import {browser, closeDialog, shoot, visit} from './browser.js';
import {serve} from './support.js';

// By path, the groups are: two bills, a crop and a mirror image, a plain sky, and a photo with odd names.
const server = await serve(String.raw`
  mkdir -p p/{2019,backup}/DCIM p/{c,d,e} "it's here"
  bill() { convert $P/building.jpg -resize '2832x2128!' -font DejaVu-Sans -pointsize 12 -undercolor white \
    -annotate +1900+1500 "Total $1" -quality 92 p/$2/DCIM/IMG_0001.jpg; }
  bill 1234.50 2019; bill 7284.50 backup
  cp $P/fruits.jpg p/c; convert $P/fruits.jpg -crop 380x340+60+70 -flop p/c/part.jpg
  convert -size 600x400 radial-gradient:white-blue -crop 500x400+0+0 +repage p/d/sky.png
  convert p/d/sky.png -flop -resize 50% p/d/turned.jpg
  cp $P/home.jpg p/e; cp $P/home.jpg $'p/e/z<img src=x onerror=alert(1)>\n\xff.jpg'
  convert $P/home.jpg -resize 50% p/e/small.jpg; convert $P/home.jpg -gamma 1.4 p/e/faded.jpg
  gyre index -q --db "it's here/x.db" p`, ['--review', '--db', `it's here/x.db`]);
const gyre = words => server.shell(`gyre ${words} -q --db "it's here/x.db"`);
const surplus = () => gyre('duplicates -0').split('\0').slice(0, -1)
  .map(path => path.split('/').at(-1).replace(/<.*/su, '')).sort();
const review = use => visit(`${server.url}#/duplicates`, {}, async page => {
  await page.getByRole('table').waitFor();
  await use(page);
});
const PROVEN = ['part.jpg', 'small.jpg', 'turned.jpg', 'z'];

async function press(page, ...keys) {
  for (const key of keys) {
    await page.keyboard.press(key);
  }
  await page.getByText('· saved').waitFor();
}

const rowOf = (page, name) => page.getByRole('row', {name});
const fates = page => page.locator('.files b').allTextContents();

/** Where a point of a picture is in its pane, and how many of the screen's pixels each of its own takes. */
function placeOf(page, side, x, y) {
  return page.locator('.pane img').nth(side).evaluate((image, point) => {
    const map = new DOMMatrix(getComputedStyle(image).transform);
    const at = new DOMPoint(...point).matrixTransform(map);
    const {clientWidth, clientHeight} = image.parentElement;
    const [x, y] = [at.x / at.w - clientWidth / 2, at.y / at.w - clientHeight / 2];
    return {x, y, zoom: Math.abs(map.a), width: image.naturalWidth};
  }, [x, y]);
}

await test('small lettering is found, and can be read in both files at once', () => review(async page => {
  const marks = await page.locator('.files mark').allTextContents();
  assert.deepEqual(marks.filter(mark => !/\d [kM]B|saved/.test(mark)),
    ['2019', 'backup']);
  await press(page, 'd');
  await page.getByText('1 place stands out').waitFor();
  await shoot(page, 'review-differences');
  await press(page, 'e');
  await page.getByText('Difference 1 of 1').waitFor();
  await shoot(page, 'review-lettering');
  const pane = await page.locator('.pane').first().boundingBox();
  assert.ok(pane.y + pane.height <= 800 && pane.height > 350);
  const place = await placeOf(page, 0, 1945, 1495);
  assert.ok(Math.hypot(place.x, place.y) < 40 && place.zoom >= 1 && place.width === 2832);

  // Only the first of these pans.
  for (const button of ['left', 'right']) {
    await page.mouse.move(pane.x + 100, pane.y + 100);
    await page.mouse.down({button});
    await page.mouse.move(pane.x + 160, pane.y + 120);
    await page.mouse.up({button});
  }
  assert.ok(Math.abs((await placeOf(page, 1, 1945, 1495)).x - place.x - 60) < 1);
  await page.mouse.wheel(0, -200);
  await page.locator('.close-up').waitFor();
  assert.deepEqual(await placeOf(page, 1, 1945, 1495), await placeOf(page, 0, 1945, 1495));
}));

await test('crops, mirror images and plain pictures are aligned', () => review(async page => {
  for (const [name, left, right] of [['crop', [100, 200], [340, 130]], ['plain', [100, 200], [200, 100]]]) {
    await press(page, 'j', '1');
    await shoot(page, `review-${name}`);
    const [a, b] = [await placeOf(page, 0, ...left), await placeOf(page, 1, ...right)];
    assert.ok(Math.hypot(a.x - b.x, a.y - b.y) < 1, `${name}: ${JSON.stringify([a, b])}`);
  }
}));

await test('choices outlast a reload, a rescan and a rebuild, and the command line obeys them', () => review(async page => {
  assert.deepEqual(surplus(), PROVEN);
  await press(page, 'x', 'j', 's', 'j', 'g', 'j');
  await rowOf(page, 'small.jpg').getByRole('button', {name: 'Best'}).click();
  await press(page, 'A');
  const chosen = ['IMG_0001.jpg', 'faded.jpg', 'home.jpg', 'z'];
  assert.deepEqual(surplus(), chosen);
  assert.doesNotMatch(gyre('duplicates'), /turned/);
  const shown = await fates(page);
  await shoot(page, 'review-choices');

  server.shell('mv p/c p/c2');
  gyre('index');
  gyre('check --rebuild');
  assert.deepEqual(surplus(), chosen);
  await page.waitForURL(/top=/);
  await page.reload();
  await page.getByText('4 files to go').waitFor();
  await page.getByText('3 of 4 groups').waitFor();
  assert.deepEqual(await fates(page), shown);
  assert.match(await rowOf(page, 'small.jpg').textContent(), /Best as you chose/);

  await press(page, 'R');
  assert.deepEqual(surplus(), ['part.jpg', 'small.jpg', 'z']);
  await press(page, 'u');
  assert.deepEqual(surplus(), chosen);
  await press(page, 'U');
  await page.getByLabel('State').selectOption('said to be no copies');
  await rowOf(page, 'turned.jpg').getByRole('button', {name: 'A copy'}).click();
  await press(page);
  assert.deepEqual(surplus(), PROVEN);
}));

await test('bulk choices keep to the filters', () => review(async page => {
  await press(page, '/', ...'e/z', 'Enter', 'B');
  await page.getByText('1 of 4 groups').waitFor();
  assert.deepEqual(surplus(), ['home.jpg', 'part.jpg', 'small.jpg', 'turned.jpg']);
  await press(page, 'u', '/', 'Control+a', 'Delete', 'Enter');
  await page.getByLabel('Relation').selectOption('mirrored');
  await press(page, 'S');
  assert.deepEqual(surplus(), ['small.jpg', 'z']);
  await press(page, 'u');
}));

await test('the filter takes words in any order, and Back closes a dialog and keeps the filter', () => review(async page => {
  await page.getByLabel('Folder or name').fill('TURNÉD p/d/ ');
  await page.getByText('1 of 4 groups').waitFor();
  await page.waitForURL(/folder=/);
  await press(page, 'Enter', 't');
  await page.goBack();
  await page.locator('dialog').waitFor({state: 'detached'});
  assert.ok(await rowOf(page, 'turned.jpg').isVisible());
  assert.equal(await page.locator('.pane').first().evaluate(pane => getComputedStyle(pane).touchAction), 'manipulation');
}));

await test('the last copy cannot be marked, and no list has it', () => review(async page => {
  await press(page, 'End', 't');
  const [file] = await Promise.all([page.waitForEvent('download'), page.getByText('Download the list').click()]);
  assert.equal(readFileSync(await file.path(), 'latin1'),
    ['c2/part.jpg', 'd/turned.jpg', 'e/z<img src=x onerror=alert(1)>\n\xff.jpg',
    'e/small.jpg'].map(name => `${server.folder}/p/${name}\0`).join(''));
  server.shell('mkdir away; mv p/e/{z*,small.jpg} away');
  await page.getByText('Download the list').click();
  await page.getByRole('alert').getByText('No list was made').waitFor();
  await closeDialog(page);

  const before = await fates(page);
  assert.ok(await rowOf(page, 'home.jpg').getByRole('button', {name: 'Drop'}).isDisabled());
  await rowOf(page, 'onerror').getByRole('button', {name: 'Best'}).click();
  await page.getByRole('alert').getByText('has been moved or changed').waitFor();
  assert.deepEqual(await fates(page), before);
  server.shell('mv away/* p/e');
}));

await test('the commands that the page shows act on its index, from anywhere', () => review(async page => {
  await press(page, 't');
  await page.getByLabel('Move them into').fill(`${server.folder}/go "away"`);
  const [plan, move, undo] = await page.locator('dialog code').allTextContents();
  await shoot(page, 'review-tidy');
  assert.match(server.shell(`cd /; ${plan}`), /would move 4 files/);
  assert.equal(server.shell(`cd /; ${move} >/dev/null; find "$OLDPWD/go \\"away\\"" -name '*.jpg' -printf .`), '....');
  assert.match(server.shell(`cd /; ${undo}`), /restored 4 files/);
  assert.deepEqual(surplus(), PROVEN);
}));

await test('a folder to keep holds against bulk choices, and is in the commands', async () => {
  const other = await serve(`mkdir -p p/a p/b; for f in a b; do cp $P/home.jpg p/$f; done; cp $P/home.jpg p/b/again.jpg
    gyre index -q p`, ['--review', '--keep', 'p/b']);
  await visit(`${other.url}#/duplicates`, {}, async page => {
    await page.getByRole('table').waitFor();
    await press(page, 'A', 't');
    assert.deepEqual(await fates(page), ['Best', 'Goes', 'Stays']);
    assert.match(other.shell(await page.locator('dialog code').first().textContent()), /p\/a\/home.jpg ->.*would move 1 file/su);
  });
  await other.stop();
});

await browser.close();
await server.stop();
