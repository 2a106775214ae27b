// Headless Chromium, for the tests that use the page.
import assert from 'node:assert/strict';
import {execSync} from 'node:child_process';
import {readFileSync} from 'node:fs';
import {chromium} from 'playwright-core';
import {BUILD} from './support.js';

export const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execSync('command -v chromium', {encoding: 'utf8'}).trim(),
  args: ['--disable-gpu', '--disable-quic'],
});

/** Fails on any script error, and on any request to another place. */
export async function visit(url, options, use) {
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

export async function shoot(page, name) {
  await page.waitForFunction(() => !document.querySelector('[aria-busy]') &&
    [...document.images].every(image => image.complete || image.getBoundingClientRect().top > innerHeight));
  await page.evaluate(() => Promise.all([...document.querySelectorAll('image')].map(image => image.decode())));
  assert.ok(await page.evaluate(() => [document.documentElement, ...document.querySelectorAll('dialog')]
    .every(element => element.scrollWidth <= element.clientWidth)), `${name} is wider than the window`);
  await page.screenshot({path: `${BUILD}/screenshots/${name}.png`});
}

export async function verifiedNames(page) {
  await page.getByRole('region', {name: 'Unverified'}).waitFor();
  return page.getByRole('region', {name: 'Verified', exact: true}).locator('.tile span').allTextContents();
}

export function give(page, how, name) {
  return page.evaluate(([kind, bytes]) => {
    const data = new DataTransfer();
    data.items.add(new File([new Uint8Array(bytes)], 'given'));
    dispatchEvent(kind === 'drop' ? new DragEvent(kind, {dataTransfer: data}) : new ClipboardEvent(kind, {clipboardData: data}));
  }, [how, [...readFileSync(name)]]);
}

/** Waits for the step back in the history too. */
export async function closeDialog(page) {
  await page.keyboard.press('Escape');
  await page.locator('dialog').waitFor({state: 'detached'});
}
