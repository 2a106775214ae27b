// Headless Firefox, driven by Marionette, its own form of WebDriver. Playwright drives only a patched build.
import assert from 'node:assert/strict';
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import {existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync} from 'node:fs';
import {connect} from 'node:net';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {setTimeout as pause} from 'node:timers/promises';
import {BUILD} from './support.js';

const PATIENCE = 60000;
const POLLING_PAUSE = 30;
const PREFERENCES = {
  'marionette.port': 0,
  // These save starting processes that the test has no use for.
  'fission.autostart': false,
  'dom.ipc.processPrelaunch.enabled': false,
};

async function until(what, attempt) {
  for (const end = Date.now() + PATIENCE; Date.now() < end; await pause(POLLING_PAUSE)) {
    const result = await attempt();
    if (result) {
      return result;
    }
  }
  assert.fail(`gave up waiting for ${what}`);
}

/** Each is its length in bytes, a colon, and JSON. */
async function* messages(socket) {
  let rest = Buffer.alloc(0);
  for await (const chunk of socket) {
    rest = Buffer.concat([rest, chunk]);
    for (let colon = rest.indexOf(':'); colon > 0; colon = rest.indexOf(':')) {
      const end = colon + 1 + Number(rest.subarray(0, colon));
      if (rest.length < end) {
        break;
      }
      yield JSON.parse(rest.subarray(colon + 1, end));
      rest = rest.subarray(end);
    }
  }
}

async function launch() {
  const profile = mkdtempSync(join(tmpdir(), 'gyre-firefox-'));
  writeFileSync(`${profile}/user.js`,
    Object.entries(PREFERENCES).map(([name, value]) => `user_pref("${name}", ${value});\n`).join(''));
  const child = spawn(process.env.FIREFOX ?? 'firefox-esr', ['--headless', '--marionette', '--no-remote', '--profile', profile],
    {env: {...process.env, HOME: profile, MOZ_DISABLE_NONLOCAL_CONNECTIONS: '1'}, stdio: 'ignore'});
  const ended = once(child, 'exit');
  process.on('exit', () => child.kill());
  const portFile = `${profile}/MarionetteActivePort`;
  const port = await until('Firefox to start', () => existsSync(portFile) && Number(readFileSync(portFile, 'utf8')));
  const socket = connect(port, '127.0.0.1');

  async function close() {
    socket.destroy();
    child.kill();
    await ended;
    rmSync(profile, {recursive: true, force: true, maxRetries: 10});
  }
  return {socket, close};
}

export async function startFirefox() {
  const {socket, close} = await launch();
  const answers = messages(socket);
  await answers.next();

  async function send(command, parameters = {}) {
    const text = JSON.stringify([0, 0, `WebDriver:${command}`, parameters]);
    socket.write(`${Buffer.byteLength(text)}:${text}`);
    const [, , error, result] = (await answers.next()).value;
    assert.ok(!error, `${command}: ${error?.message}`);
    return result?.value;
  }

  const evaluate = async (script, ...args) => send('ExecuteScript', {script: `return (${script})(...arguments)`, args});
  const waitFor = (script, ...args) => until(`${script} ${args}`, () => evaluate(script, ...args));

  /** Waits for an element that has the text, and gives WebDriver's reference to it. */
  const find = (selector, text = '') => waitFor(
    (css, words) => [...document.querySelectorAll(css)].find(element => element.textContent.includes(words)), selector, text);
  const idOf = async (...query) => Object.values(await find(...query))[0];

  async function shoot(name) {
    mkdirSync(`${BUILD}/screenshots`, {recursive: true});
    writeFileSync(`${BUILD}/screenshots/${name}.png`, await send('TakeScreenshot', {full: false}), 'base64');
  }

  await send('NewSession', {capabilities: {}});
  return {
    send, evaluate, waitFor, find, shoot, close,
    click: async (...query) => send('ElementClick', {id: await idOf(...query)}),
    type: async (selector, text) => send('ElementSendKeys', {id: await idOf(selector), text}),
  };
}
