import { isIP } from 'node:net';
import { Redis, type RedisOptions } from 'ioredis';
import { messageOf } from '../../failure.js';
import { codeOf } from '../../files.js';
import { QueueFailure } from '../answer.js';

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

export const KEY_PREFIX = 'interleave';

const WEEK_SECONDS = 7 * 24 * 60 * 60;

/** Lua that shadows `redis`. No command of BullMQ's makes a key that is named after its second argument. */
const prelude = `
local server = redis
local function limitLife(key)
  local isOurs = type(key) == 'string' and string.find(key, '${KEY_PREFIX}:', 1, true) == 1
  if isOurs and server.call('TTL', key) == -1 then server.call('EXPIRE', key, ${WEEK_SECONDS}) end
end
local redis = setmetatable({}, { __index = server })
function redis.call(command, ...)
  local reply = server.call(command, ...)
  local first, second = ...
  limitLife(first)
  limitLife(second)
  return reply
end
`;

/**
 * A client whose scripts give each key that they make a week to live. BullMQ writes through scripts and sets
 * no expiry: it drops old jobs only when a later one ends. An EXPIRE sent after the script would be lost
 * with a process that is killed in between.
 */
class ExpiringRedis extends Redis {
  override defineCommand(name: string, definition: Parameters<Redis['defineCommand']>[1]): void {
    super.defineCommand(name, { ...definition, lua: prelude + definition.lua });
  }
}

const CONNECT_MS = 5000;
const RECONNECT_MS = 500;
const OLDEST_REDIS = 5;

export interface Connection {
  readonly redis: Redis;
  /** The URL without its password, for messages. */
  readonly address: string;
}

const isCluster = 'it is part of a Redis Cluster, and the queue needs a single server';
const isUntrusted = 'its certificate is not trusted (NODE_EXTRA_CA_CERTS=FILE adds an authority)';

/** By the error's code or its message. */
const reasons: readonly (readonly [RegExp, string])[] = [
  [/^ECONNREFUSED/, 'nothing listens there'],
  [/^ENOTFOUND/, 'there is no such host'],
  [/^EAI_AGAIN/, 'its name could not be looked up'],
  [/^(ECONNRESET|EPIPE)/, 'it hung up (redis:// is for plain text, and rediss:// for TLS)'],
  [/SELF_SIGNED_CERT|^UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)/, isUntrusted],
  [/^ERR_SSL_(WRONG_VERSION|PACKET_LENGTH)/, 'it does not speak TLS'],
  [/^(NOAUTH|WRONGPASS|ERR invalid password)/, 'the password is missing or wrong'],
  [/^Protocol error/, 'what listens there is not Redis'],
  [/not allowed in cluster mode/, isCluster],
];

/** By a line of INFO. BullMQ would fail on these later, or wait for ever. */
const unfitServers: readonly (readonly [RegExp, string])[] = [
  [/^cluster_enabled:1/m, isCluster],
  [/^(redis|server)_mode:sentinel/m, 'it is a Sentinel, and the queue needs the server that it watches'],
  [/^role:slave/m, 'it is a replica, and the queue needs its primary'],
  [new RegExp(`^redis_version:[0-${OLDEST_REDIS - 1}]\\.`, 'm'), `it is older than Redis ${OLDEST_REDIS}`],
];

export function reasonFor(error: unknown): string {
  const message = messageOf(error);
  const known = reasons.find(([sign]) => sign.test(codeOf(error)) || sign.test(message));
  // Redis quotes the arguments of a command that it does not know, those of AUTH too.
  return known?.[1] ?? message.replace(/, with args beginning with.*|\.$/s, '');
}

async function checkServer(redis: Redis): Promise<void> {
  const info = await redis.info();
  const unfit = unfitServers.find(([sign]) => sign.test(info));
  if (unfit !== undefined) throw new Error(unfit[1]);
}

function firstContact(redis: Redis): Promise<void> {
  return new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error(`no answer came in ${CONNECT_MS / 1000} s`)), CONNECT_MS).unref();
    redis.once('ready', () => checkServer(redis).then(resolve, reject)).once('error', reject);
  });
}

/** The first attempt must succeed. Later on, commands wait for a lost connection to come back, as BullMQ needs. */
export async function connect(url: string): Promise<Connection> {
  const { address, options } = locationOf(url);
  const redis = new ExpiringRedis({
    ...options,
    keyPrefix: '',
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
    disconnectTimeout: 0,
  });
  // The roster notices a connection that stays down.
  redis.on('error', () => undefined);
  try {
    await firstContact(redis);
  } catch (error) {
    redis.disconnect();
    throw new QueueFailure(`Cannot use Redis at ${address}: ${reasonFor(error)}.`);
  }
  return { redis, address };
}
