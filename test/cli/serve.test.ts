import { rmSync } from 'node:fs';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { served } from '../support/served.js';
import { workspace } from '../support/shell.js';

/** Unlike `fetch`, this sends the path and the Host header as they are given. */
function ask(address, options) {
  return new Promise((resolve, reject) => {
    const answered = async (response) => resolve({ status: response.statusCode, body: await text(response) });
    request(address, options, answered).on('error', reject).end();
  });
}

test('it serves the page and the given file, and nothing else', async () => {
  const files = { 'in/a.ilv': '#lang chocola\r\n"</script>"', 'in/b.ilv': 'private' };
  const { address } = await served(files, 'in/a.ilv', '--variant', 'naive');
  expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect((await ask(address, { path: '/?any' })).body).toContain('<title>interleave</title>');
  expect(JSON.parse((await ask(address, { path: '/program.json' })).body)).toEqual({
    name: 'a.ilv',
    text: '#lang chocola\n"</script>"',
    variants: ['naive'],
  });
  for (const path of ['/in/b.ilv', '/b.ilv', '/../index.js', '/%2e%2e/index.js', '//page.js', '/%']) {
    expect((await ask(address, { path })).status, path).toBe(404);
  }
  expect((await ask(address, { method: 'POST' })).status).toBe(405);
});

test('of a module it serves what is imported, and no file that is only named', async () => {
  const files = {
    'mine.ts': "// require('./notes.json')\nexport { chocola } from './part.js';",
    'part.ts': "export { chocola } from 'interleave'; export const mark: string = 'imported';",
    'notes.json': '"private"',
  };
  const { address, path } = await served(files, '--calculus', 'mine.ts');
  const { body } = await ask(address, { path: '/calculi.js' });
  expect(body).toContain('imported');
  for (const secret of ['private', path('mine.ts')]) expect(body).not.toContain(secret);
  for (const name of Object.keys(files)) expect((await ask(address, { path: `/${name}` })).status).toBe(404);
});

test('it answers only to the names of this machine', async () => {
  const { address } = await served();
  const statusFor = async (host) => (await ask(address, { headers: { host } })).status;
  expect(await statusFor('localhost:9000')).toBe(200);
  expect(await statusFor('elsewhere.test')).toBe(403);
  expect(await statusFor('localhost.elsewhere.test')).toBe(403);
});

test('the file is read again for each load, and Ctrl-C ends the server', async () => {
  const { address, write, path, child, result } = await served({ 'a.ilv': '1' }, 'a.ilv');
  write('a.ilv', '2');
  expect(JSON.parse((await ask(address, { path: '/program.json' })).body).text).toBe('2');
  rmSync(path('a.ilv'));
  expect(await ask(address, { path: '/program.json' })).toEqual({
    status: 500,
    body: 'Cannot read a.ilv: there is no such file or folder.',
  });
  child.kill('SIGINT');
  expect(await result).toMatchObject({ status: 0, stderr: '' });
});

test('a port that is in use is refused', async () => {
  const { address, run } = await served();
  const { port } = new URL(address);
  expect(await run(`interleave serve --port ${port}`)).toMatchObject({
    status: 2,
    stderr: `interleave: Cannot serve on port ${port}: it is in use. Choose another with --port.\n`,
  });
});

test.each([
  ['missing.ilv', 'Cannot read missing.ilv'],
  ['--port 70000', 'from 0 to 65535'],
  ['--calculus missing.ts', 'Cannot read missing.ts'],
  ['--calculus node.ts', 'in the page: it imports node:os'],
  ['a.ilv --variant bogus', 'chocola has no variant named bogus'],
  ['broken.ilv --variant bogus', 'No calculus can take --variant bogus'],
  ['--variant naive', 'needs a program'],
])('serve %s is refused', async (args, message) => {
  const files = {
    'a.ilv': '#lang chocola 1',
    'broken.ilv': '(',
    'node.ts': "import 'node:os'; export { chocola } from 'interleave';",
  };
  const { status, stderr } = await workspace(files, []).run(`interleave serve ${args}`);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});
