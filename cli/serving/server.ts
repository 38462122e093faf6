import { readdirSync, readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { refuse } from '../../core/bad-input.js';
import { messageOf } from '../failure.js';
import { codeOf, refuseUnreadable } from '../files.js';

const loopback = '127.0.0.1';
const plainText = 'text/plain; charset=utf-8';
const types: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.woff2': 'font/woff2',
};
const safeguards = {
  'Cache-Control': 'no-store',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'X-Frame-Options': 'DENY',
};

/** All that is served, by name. No request is ever turned into a path. */
export type Site = Map<string, () => string | Uint8Array | Promise<string>>;

interface Answer {
  readonly status: number;
  readonly body: string | Uint8Array;
  readonly type?: string;
}

/** The files are read at once, so that a new build cannot take them from under an open page. */
export function siteOf(folder: string): Site {
  try {
    const files = readdirSync(folder).map((name) => ({ name, bytes: readFileSync(join(folder, name)) }));
    return new Map(files.map(({ name, bytes }) => [name, () => bytes]));
  } catch (error) {
    return refuseUnreadable(folder, error);
  }
}

/** Another site can point its own name at this machine, but it cannot send one of these. Any port may be forwarded here. */
function isLocal(host = ''): boolean {
  return /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(host);
}

async function answer(site: Site, { method, url = '', headers }: IncomingMessage): Promise<Answer> {
  if (!isLocal(headers.host)) return { status: 403, body: `Open this page as ${loopback} or localhost.` };
  if (method !== 'GET' && method !== 'HEAD')
    return { status: 405, body: 'This server only hands out files.' };
  const name = url.replace(/^\/|\?.*$/g, '') || 'index.html';
  const contents = site.get(name);
  if (contents === undefined) return { status: 404, body: 'There is no such file.' };
  try {
    return { status: 200, body: await contents(), type: types[extname(name)] };
  } catch (error) {
    return { status: 500, body: messageOf(error) };
  }
}

function listen(site: Site, port: number): Promise<Server> {
  const server = createServer(async (request, response) => {
    const { status, body, type = plainText } = await answer(site, request);
    response.writeHead(status, { ...safeguards, Allow: 'GET, HEAD', 'Content-Type': type }).end(body);
  });
  return new Promise((resolve, reject) => {
    server.once('error', reject).listen(port, loopback, () => resolve(server));
  });
}

/** Listens on the first of `ports` that is free; 0 stands for any. */
export async function serve(site: Site, ports: readonly number[]): Promise<Server> {
  let reason = '';
  for (const port of ports) {
    try {
      return await listen(site, port);
    } catch (error) {
      reason = codeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    }
  }
  return refuse(`Cannot serve on port ${ports[0]}: ${reason}. Choose another with --port.`);
}

export function addressOf(server: Server): string {
  return `http://${loopback}:${(server.address() as AddressInfo).port}/`;
}
