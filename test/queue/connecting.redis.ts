import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { workspace } from '../support/shell.js';
import { cluster, ownRedis } from './support.js';

async function portOf(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

/** TLS in front of a Redis. It notes the server name that each client sends. */
async function tlsFront({ run, path, redis }) {
  const subject = '-subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1';
  const key = '-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem';
  expect(await run(`openssl req -x509 ${key} ${subject} -out cert.pem`)).toMatchObject({ status: 0 });
  const names = [];
  const identity = { key: readFileSync(path('key.pem')), cert: readFileSync(path('cert.pem')) };
  const server = createTlsServer(identity, (client) => {
    names.push(client.servername);
    const behind = connect(redis.port, '127.0.0.1').on('error', () => client.destroy());
    client.on('error', () => behind.destroy());
    client.pipe(behind).pipe(client);
  });
  return { names, port: await portOf(server) };
}

async function expectRefusal(url, reason, { run } = workspace({}, [])) {
  const { status, stderr } = await run(`interleave worker --queue '${url}'`);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(reason) });
  expect(stderr).not.toMatch(/sesame|\n./);
}

test('REDISS:// is TLS, with a server name unless the host is an address', async () => {
  const space = await cluster();
  const [{ names, port }] = await Promise.all([tlsFront(space), space.worker()]);
  const fuzz = 'NODE_EXTRA_CA_CERTS=cert.pem interleave fuzz lvar --runs 5 --seed 1 --queue';
  expect(await space.run(`${fuzz} 'REDISS://localhost:${port}?family=4'`)).toMatchObject({ status: 0 });
  expect(new Set(names.splice(0))).toEqual(new Set(['localhost']));
  expect(await space.run(`${fuzz} Rediss://127.0.0.1:${port}`)).toMatchObject({ status: 0 });
  expect(new Set(names)).toEqual(new Set([false]));
  await expectRefusal(`rediss://:sesame@127.0.0.1:${port}`, 'its certificate is not trusted');
});

test('a password with a % works once it is escaped', async () => {
  const { port } = await ownRedis({ settings: ['--requirepass', 'sesame%'] });
  await expectRefusal(`redis://:sesame%@127.0.0.1:${port}`, 'write % as %25');
  const url = `redis://:sesame%25@127.0.0.1:${port}`;
  const { status, stderr } = await workspace({}, []).run(`interleave fuzz lvar --timeout 0.1 --queue=${url}`);
  expect({ status, stderr }).toEqual({ status: 3, stderr: expect.stringContaining('resumes it') });
  expect(stderr).not.toContain('sesame');
});

test('a server that quotes the password back is not quoted', async () => {
  const { port } = await ownRedis({ settings: ['--rename-command', 'AUTH', ''] });
  await expectRefusal(`redis://:sesame@127.0.0.1:${port}`, 'unknown command');
});

test('Redis Cluster is refused, with a database number too', async () => {
  const space = workspace({}, []);
  const bus = createServer();
  const busPort = await portOf(bus);
  await once(bus.close(), 'close');
  const place = ['--cluster-config-file', space.path('nodes.conf'), '--cluster-port', String(busPort)];
  const { url } = await ownRedis({ settings: ['--cluster-enabled', 'yes', ...place] });
  await expectRefusal(url, 'part of a Redis Cluster', space);
  await expectRefusal(`${url}/1`, 'part of a Redis Cluster', space);
});

test.each([
  ['redis_mode:sentinel', 'it is a Sentinel'],
  ['role:slave', 'it is a replica'],
  ['redis_version:4.0.14', 'older than Redis 5'],
])('a server that says %s is refused', async (info, reason) => {
  const server = createServer((client) => {
    client.on('error', () => undefined);
    client.on('data', (commands) => {
      for (const _ of String(commands).matchAll(/^\*\d+\r$/gm))
        client.write(`$${info.length}\r\n${info}\r\n`);
    });
  });
  await expectRefusal(`redis://127.0.0.1:${await portOf(server)}`, reason);
});
