import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';
import { QueueFailure } from './failure.js';

const DEFAULT_PORT = 6379;

/** What the URL of `--queue` says. */
export interface Location {
  /** The URL without its password, for messages. */
  readonly address: string;
  readonly options: RedisOptions;
}

const escapes = 'In a password, write % as %25, / as %2F, ? as %3F and # as %23.';

/** A `/`, `?` or `#` in a password ends the host early, and can leave a URL whose port is the password's start. */
function isWellFormed({ protocol, host, pathname, search, hash }: URL): boolean {
  const isCutShort = `${search}${hash}`.includes('@');
  return /^rediss?:$/.test(protocol) && host !== '' && /^\/?\d*$/.test(pathname) && !isCutShort;
}

function urlIn(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : null;
  if (url !== null && isWellFormed(url)) return url;
  const advice = text.includes('@') ? ` ${escapes}` : '';
  throw new QueueFailure(
    `--queue needs a URL such as redis://HOST:6379 or rediss://USER:PASSWORD@HOST:6379/0.${advice}`,
  );
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new QueueFailure(`The user or password in --queue has a % that starts no escape. ${escapes}`);
  }
}

/** Node sends no server name unless it is given one, and TLS forbids an IP address there. */
function tlsFor(host: string): RedisOptions['tls'] {
  return isIP(host) === 0 ? { servername: host.replace(/\.$/, '') } : {};
}

/** ioredis can read a URL, but takes `REDISS://` for plain text, and lets the query overrule our settings. */
export function locationOf(text: string): Location {
  const url = urlIn(text);
  const { family, db, tls, ...query } = Object.fromEntries(url.searchParams);
  const host = url.hostname.replace(/^\[(.*)\]$/, '$1');
  const options: RedisOptions = {
    ...query,
    host,
    port: Number(url.port || query.port || DEFAULT_PORT),
    db: Number(url.pathname.slice(1) || db || 0),
    username: decoded(url.username) || query.username,
    password: decoded(url.password) || query.password,
    family: family === undefined ? undefined : Number(family),
    tls: url.protocol === 'rediss:' || tls ? tlsFor(host) : undefined,
  };
  return { address: `${url.protocol}//${url.host}${url.pathname}`, options };
}
