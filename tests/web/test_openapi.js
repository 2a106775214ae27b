// Holds the server to its OpenAPI file, and its fields to the command line's.
import {Validator} from '@seriousme/openapi-schema-validator';
import Ajv from 'ajv/dist/2020.js';
import assert from 'node:assert/strict';
import {readFileSync} from 'node:fs';
import test from 'node:test';
import {COLLECTION, PHOTOS, serve} from './support.js';

const server = await serve(`${COLLECTION}; gyre index -q p`, ['--uploads', 'inbox', '--review']);
const document = await (await fetch(`${server.url}openapi.json`)).json();
const validator = new Validator();
const verdict = await validator.validate(document);
const {paths} = validator.resolveRefs();
const operations = Object.entries(paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => ({path, method: method.toUpperCase(), ...operation})));
const unseen = new Set(operations.flatMap(({operationId, responses}) =>
  Object.keys(responses).map(code => `${operationId} ${code}`)));
const box = readFileSync(`${PHOTOS}/box.png`);

/** The schema with no room for a field that it does not describe. */
function closed(schema) {
  const partsOf = each => each.allOf?.flatMap(partsOf) ?? (each.properties ? [each] : []);
  const parts = partsOf(schema);
  if (parts.length === 0) {
    return schema.items ? {...schema, items: closed(schema.items)} : schema;
  }
  const fields = parts.flatMap(part => Object.entries(part.properties)).map(([name, field]) => [name, closed(field)]);
  return {type: 'object', properties: Object.fromEntries(fields), required: parts.flatMap(part => part.required),
    additionalProperties: false};
}

async function call(name, {id, key = 'none', ...parameters} = {}, body) {
  const {path, method, responses} = operations.find(({operationId}) => operationId === name);
  const query = new URLSearchParams(path.includes('{id}') || id === undefined ? parameters : {id, ...parameters});
  const address = path.slice(1).replace('{id}', id).replace('{key}', encodeURIComponent(key));
  const response = await fetch(`${server.url}${address}?${query}`, {method, body});
  const code = response.status >= 400 ? 'default' : response.status;
  const content = responses[code].content[response.headers.get('Content-Type')];
  unseen.delete(`${name} ${code}`);
  const answer = content.schema ? await response.json() : Buffer.from(await response.arrayBuffer());
  const ajv = new Ajv({allowUnionTypes: true});
  assert.ok(!content.schema || ajv.validate(closed(content.schema), answer), `${name}: ${ajv.errorsText()}`);
  assert.ok(Object.keys(responses[code].headers ?? {}).every(header => response.headers.has(header)));
  return {status: response.status, headers: response.headers, answer};
}

const answerTo = async (...request) => (await call(...request)).answer;
const idOf = async name => (await answerTo('listImages', {name})).images[0].id;
const command = words => server.shell(`gyre ${words} -q --format json`).trim().split('\n').map(line => JSON.parse(line));
const without = (keys, value) => JSON.parse(JSON.stringify(value, (key, each) => keys.includes(key) ? undefined : each));
const IDS = ['id', 'a_id', 'b_id'];

await test('the file is valid OpenAPI', () => assert.deepEqual(verdict, {valid: true}));

await test('each route takes just the methods and parameters that the file gives', async () => {
  for (const {operationId, path, parameters = []} of operations) {
    const {status, answer} = await call(operationId, {id: path.includes('{id}') ? 1 : undefined, mistyped: 1});
    const names = parameters.filter(each => each.in === 'query').map(each => each.name);
    assert.deepEqual([status, answer.error.split('it takes: ')[1]], [400, names.join(' ') || 'none']);
    const refusal = await fetch(server.url + path.slice(1).replace('{id}', 1), {method: 'PATCH'});
    assert.deepEqual([refusal.status, refusal.headers.get('Allow')], [405, Object.keys(paths[path]).join(', ').toUpperCase()]);
  }
});

await test('the stated limits of parameters are the real ones', async () => {
  for (const {operationId, path, parameters = []} of operations) {
    for (const {name, schema} of parameters.filter(each => each.schema.maximum)) {
      const {answer} = await call(operationId, {id: path.includes('{id}') ? 1 : undefined, [name]: schema.maximum + 1});
      assert.match(answer.error, new RegExp(`${name} cannot be .* from ${schema.minimum} to ${schema.maximum}$`));
    }
  }
});

await test('a job that is not waited for goes on, and is there for the next request', async () => {
  for (const name of ['duplicates', 'review', 'surplus', 'pairs', 'sets', 'projects']) {
    assert.equal((await call(name, {wait: 0})).status, 202);
    assert.equal((await call(name, {wait: 200})).status, 200);
    assert.equal((await call(name, {wait: 0, cached: true})).status, 200);
  }
});

await test('answers are those of the command line', async () => {
  const [wall, other] = [await idOf('graf1'), await idOf('graf3')];
  assert.deepEqual(without(IDS, (await answerTo('searchById', {id: wall, top: 5, box: '50,60,400,300'})).hits),
    command('query --top 5 --box 50,60,400,300 $PWD/p/graf1.png'));
  assert.deepEqual(without(['id', 'query'], (await answerTo('search', {verified: true}, box)).hits),
    without(['query'], command('query --verified $P/box.png')));
  assert.deepEqual([without(['points', 'warnings'], await answerTo('matchByIds', {a: wall, b: other}))],
    command('match p/graf1.png p/graf3.png'));
  assert.deepEqual(without(IDS, (await answerTo('duplicates', {similar: true})).groups), command('duplicates --similar'));
  assert.deepEqual(without(IDS, (await answerTo('sets')).sets), command('pairs --sets'));
  const flat = command('pairs --sets --hugin out').filter(set => set.kind === 'flat');
  assert.ok(flat.length > 0);
  assert.deepEqual(without(IDS, (await answerTo('sets', {kind: 'flat'})).sets), flat);
  assert.equal((await answerTo('projects')).projects[0].text, server.shell('cat out/panorama-1.pto'));
  const pairs = command('pairs');
  assert.deepEqual(without(IDS, (await answerTo('pairs', {offset: 1, limit: 3})).pairs), pairs.slice(1, 4));
  assert.deepEqual(without(IDS, (await answerTo('pairs', {set: 2})).pairs), pairs.filter(pair => pair.set === 2));
  const serversOwn = ['version', 'writable', 'upload_limit', 'reviewable', 'index', 'keep'];
  assert.deepEqual([without(serversOwn, await answerTo('info'))], command('info'));
  assert.deepEqual(await answerTo('health'), {status: 'ok'});
});

await test('a point\'s plan turns each histogram into the other, at the match\'s distance', async () => {
  const form = new FormData();
  form.append('b', new Blob([readFileSync(`${PHOTOS}/box_in_scene.png`)]));
  form.append('a', new Blob([box]));
  const {points, inliers, distance} = await answerTo('match', {points: 1000}, form);
  const cells = points.flatMap(point => point.cells);
  assert.ok(inliers > 50 && points.length === inliers && points.every(point => point.a_x < 324 && point.a_y < 223));
  let work = 0;
  for (const {a, b, plan} of cells) {
    for (const {from, to, mass, displacement} of plan) {
      a[from] -= mass;
      a[to] += mass;
      work += mass / 1024 * displacement ** 2;
    }
    assert.deepEqual(a, b);
  }
  assert.ok(Math.abs(Math.sqrt(work / cells.length) - distance) < 1e-5);
});

await test('an image is put under a key, found, changed and removed, and no file is saved', async () => {
  const key = 'shelf/1 #é%';
  const data = {price: 4, note: '</script>\n'};
  const before = server.shell('ls inbox');
  assert.equal((await call('putKey', {key, data: JSON.stringify(data, null, 1)}, new Blob([box]))).status, 201);
  const back = new Blob([readFileSync(`${PHOTOS}/box_in_scene.png`)]);
  assert.deepEqual((await answerTo('putKey', {key, view: 'back'}, back)).views.map(each => each.view), ['', 'back']);
  const keyed = async more => (await answerTo('search', {verified: true, ...more}, new Blob([box]))).hits.filter(hit => hit.key);
  assert.deepEqual((await keyed()).map(hit => [hit.key, hit.view, hit.data]), [[key, '', data], [key, 'back', data]]);
  assert.equal((await keyed({once_per_key: true})).length, 1);
  assert.equal((await call('putKey', {key, data: '5'})).status, 200);
  const {data: changed, views} = await answerTo('getKey', {key});
  assert.deepEqual([changed, (await call('thumbnail', {id: views[0].id})).status, server.shell('ls inbox')], [5, 200, before]);
  assert.equal((await call('putKey', {key, data: '{price'})).status, 400);
  assert.equal((await call('putKey', {key}, new Blob(['text']))).status, 422);
  assert.deepEqual(await answerTo('removeKey', {key, view: 'back'}), {removed: 1});
  assert.deepEqual(await answerTo('removeKey', {key}), {removed: 1});
  assert.equal((await call('getKey', {key})).status, 404);
});

await test('an image is added, shown, and removed', async () => {
  const {id, path, width} = await answerTo('addImage', {}, new Blob([box], {type: 'image/png'}));
  assert.ok(path.startsWith(`${server.folder}/inbox/`) && path.endsWith('.png') && width === 324);
  assert.equal((await answerTo('getImage', {id})).images[0].path, path);
  const preview = await call('preview', {size: 300}, box);
  assert.deepEqual([preview.headers.get('Gyre-Width'), preview.headers.get('Gyre-Height')], ['324', '223']);
  assert.deepEqual(await answerTo('thumbnail', {id, size: 300}), preview.answer);
  assert.deepEqual(await answerTo('removeImage', {id}), {removed: 1});
  assert.equal((await call('getImage', {id})).status, 404);
  assert.deepEqual(readFileSync(path), box);
});

await test('decisions are recorded all or none, for the content that was seen', async () => {
  const [first, ...others] = (await answerTo('review')).groups[0].images;
  const line = (choice, {content, path}) => `${choice} ${content} ${first.content} ${encodeURIComponent(path)}\r\n`;
  const going = async () => (await answerTo('surplus')).groups[0].images.filter(member => member.surplus).length;
  for (const wrong of [line('keep', {...first, path: others[0].path}), line('burn', first), 'keep',
    line('keep', {...first, path: '\0'})]) {
    assert.equal((await call('decide', {}, line('keep', others[0]) + wrong)).status, 400);
  }
  assert.equal(await going(), 2);
  assert.deepEqual(await answerTo('decide', {}, line('keep', others[0])), {recorded: 1});
  assert.equal(await going(), 1);
  assert.ok((await answerTo('picture', {id: first.id})).length > (await answerTo('thumbnail', {id: first.id})).length);
});

await test('every answer that the file gives was seen', () => assert.deepEqual([...unseen], []));
await server.stop();
