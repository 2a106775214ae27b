// The page from afar: behind a proxy, and with a token on an address that is not loopback.
import assert from 'node:assert/strict';
import test from 'node:test';
import {enterOwnNetwork, OWN_ADDRESS} from './namespace.js';
import {startProxy} from './proxy.js';
import {serve, TWO_WALLS} from './support.js';

const skip = !enterOwnNetwork() && 'this system lets no network namespace be made';
// The browser must start inside that network.
const {browser, shoot, verifiedNames, visit} = await import('./browser.js');

const password = 'a token for the tests';
const signedIn = {httpCredentials: {username: 'anyone', password}};
const start = (...flags) => serve(TWO_WALLS, ['--uploads', 'inbox', ...flags], {GYRE_TOKEN: password});

async function searchAndOpenHit(page, server) {
  await page.locator('[type=file]').setInputFiles(`${server.folder}/query.jpg`);
  assert.deepEqual(await verifiedNames(page), ['wall.jpg']);
  await page.getByRole('button', {name: 'wall.jpg'}).click();
  await page.getByText('Match 1 of').waitFor();
  assert.ok(await page.evaluate(async () => {
    await Promise.all([...document.querySelectorAll('image, img')].map(image => image.decode()));
    return document.images.length > 2;
  }));
}

await test('on an address that is not loopback, the token opens the page, and its lack is explained', {skip}, async () => {
  const server = await start('--host', OWN_ADDRESS);
  assert.equal(new URL(server.url).hostname, OWN_ADDRESS);
  const statusWith = async token => (await fetch(`${server.url}api/info`, {headers: {Authorization: `Bearer ${token}`}})).status;
  assert.deepEqual([await statusWith('not the token'), await statusWith(password)], [401, 200]);

  // After one wrong password, Playwright cancels the prompt.
  await visit(server.url, {httpCredentials: {username: '', password: 'wrong'}}, async page => {
    await page.getByText('enter the token as the password').waitFor();
    await shoot(page, 'token');
  });
  await visit(server.url, signedIn, async page => {
    assert.equal(await page.evaluate(() => isSecureContext), false);
    await searchAndOpenHit(page, server);
    await page.getByRole('button', {name: 'Copy the path of wall.jpg'}).click();
    await page.getByText('Copied').waitFor();
    await page.getByRole('link', {name: 'Search for the second'}).click();
    await page.getByRole('link', {name: 'Search', exact: true}).click();
    await page.getByLabel('Filter by path').press('Control+v');
    assert.equal(await page.getByLabel('Filter by path').inputValue(), `${server.folder}/p/wall.jpg`);
  });
  await server.stop();
});

for (const prefix of ['/', '/tools/gyre/']) {
  await test(`behind a proxy at ${prefix}, the page searches, adds and removes, and says when the server is gone`, async () => {
    const server = await start();
    const proxy = await startProxy(server.url, prefix);
    await visit(proxy.url, signedIn, async page => {
      await searchAndOpenHit(page, server);
      await page.goBack();
      await page.getByText('Add to the index').click();
      await page.getByText('Remove from the index').click();
      await page.getByText('2 images').waitFor();
      const {servers} = await page.evaluate(async () => (await fetch('openapi.json')).json());
      assert.equal(new URL(servers[0].url, `${proxy.url}openapi.json`).href, proxy.url);
      await server.stop();
      await page.getByRole('link', {name: 'Panoramas'}).click();
      await page.getByText('the server does not answer').waitFor();
    });
    assert.deepEqual(proxy.strays, []);
  });
}

await browser.close();
