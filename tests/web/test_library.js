// A made library of 2,000 files, from indexing through review and tidying to undo; and a review of 5,000 groups.
import assert from 'node:assert/strict';
import {createHash} from 'node:crypto';
import {readdirSync, readFileSync, statSync} from 'node:fs';
import test from 'node:test';
import {browser, shoot, visit} from './browser.js';
import {MAKE, serve} from './support.js';

/** Every file's bytes, mode and time, by its path in Latin-1, which keeps any name's bytes. */
function survey(root, folder) {
  const raw = path => Buffer.from(`${root}/${path}`, 'latin1');
  return readdirSync(raw(folder), 'latin1').filter(name => name !== '.gyre-journal').flatMap(name => {
    const path = `${folder}/${name}`;
    const facts = statSync(raw(path), {bigint: true});
    return facts.isDirectory() ? survey(root, path)
      : [[path, `${createHash('md5').update(readFileSync(raw(path))).digest('hex')} ${facts.mode} ${facts.mtimeNs}`]];
  });
}

await test('every byte of a library is accounted for', async () => {
  const server = await serve(`${MAKE} library p > going; gyre index -q --preset fast p 2> warnings`,
    ['--review', '--preset', 'fast']);
  const filesIn = folder => new Map(survey(server.folder, folder));
  const before = filesIn('p');
  const going = new Set(readFileSync(`${server.folder}/going`, 'latin1').split('\0').slice(0, -1));
  assert.ok(before.size >= 2000 && going.size > 700);

  await visit(`${server.url}#/duplicates`, {}, async page => {
    const decide = async (name, ...keys) => {
      await page.getByLabel('Folder or name').fill(name);
      for (const key of ['Enter', ...keys]) {
        await page.keyboard.press(key);
      }
      await page.getByText('· saved').waitFor();
    };
    await decide('IMG_0010', 's');
    going.delete('p/backup/2010/DCIM/IMG_0010.jpg');
    await decide('IMG_0011', 'b');
    for (const ending of ['jpg', 'xmp']) {
      going.delete(`p/backup/2011/DCIM/IMG_0011.${ending}`);
      going.add(`p/archive/2011/DCIM/IMG_0011.${ending}`);
    }
    await decide('IMG_0015', 'g');
    going.delete('p/backup/2015/DCIM/IMG_0015.jpg');
    await decide('');
    await shoot(page, 'library');
  });

  server.shell('gyre tidy --preset fast --to out --apply --all > moved 2> warnings');
  const [stayed, moved] = [filesIn('p'), filesIn('out')];
  assert.deepEqual([...before.keys()].filter(path => moved.has(`out/${path}`) !== going.has(path)), []);
  assert.deepEqual(new Map([...stayed, ...[...moved].map(([path, state]) => [path.slice('out/'.length), state])]), before);
  assert.equal(stayed.size + moved.size, before.size);
  assert.equal(server.shell('gyre duplicates -q0 --preset fast 2>&1'), '');

  const listed = server.shell('gyre tidy -q --preset fast --undo out > restored; ls -A out; gyre check -q; gyre list | wc -l');
  assert.deepEqual(filesIn('p'), before);
  assert.equal(Number(listed), [...before.keys()].filter(path => /\.(jpg|MOV|mp4|dng|CR3)$/.test(path)).length);
  await server.stop();
});

await test('of 5,000 groups only those in sight are built, and the place is kept', async () => {
  const server = await serve(`${MAKE} groups p 100
    for i in $(seq 4900); do echo $i > p/b/$i.mov; echo $i > p/c$i.mov; done
    gyre index -q --preset fast p`, ['--review', '--preset', 'fast']);
  await visit(`${server.url}#/duplicates`, {}, async page => {
    await page.getByText('5,000 groups of copies').waitFor();
    await page.waitForURL(/group=/);
    const [firstGroup] = page.url().match(/group=\w+/);
    await page.getByRole('listbox').evaluate(list => list.scrollTo(0, 68 * 52));
    await page.getByText('71. 0070.ppm').click();
    const isThere = async () => {
      await page.getByRole('option', {name: '71. 0070.ppm', selected: true}).waitFor();
      assert.equal(await page.getByRole('listbox').evaluate(list => list.scrollTop), 68 * 52);
    };
    await page.getByRole('link', {name: 'Search'}).click();
    await page.goBack();
    await isThere();
    // The address follows after a pause, and may have the scrolling before it has the click.
    await page.waitForURL(({hash}) => hash.includes('top=68') && !hash.includes(firstGroup));
    await page.reload();
    await isThere();

    await page.keyboard.press('End');
    await page.getByRole('option', {name: '5000.', selected: true}).waitFor();
    assert.ok(await page.locator('*').count() < 400);
    await page.keyboard.press('S');
    await page.getByText('0 files to go, 0 B to gain · saved').waitFor();
    assert.equal(server.shell('gyre duplicates -q0 --preset fast'), '');
  });
  await server.stop();
});

await browser.close();
