import type { Redis } from 'ioredis';
import { messageOf } from '../../failure.js';
import { codeOf } from '../../files.js';
import { ExpiringRedis } from './expiry.js';
import { QueueFailure } from './failure.js';
import { locationOf } from './location.js';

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
