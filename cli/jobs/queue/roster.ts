import { hostname } from 'node:os';
import type { Redis } from 'ioredis';
import { z } from 'zod';
import { KEY_PREFIX } from './connection.js';
import { differenceBetween, type Identity, identitySchema } from './identity.js';

export const BEAT_MS = 1000;
const LEASE_MS = 5000;

const memberSchema = z.object({ name: z.string(), threads: z.int().nonnegative(), identity: identitySchema });

type Member = z.infer<typeof memberSchema>;
type Role = 'worker' | 'campaign';

/** The members of the other role. */
export interface Company {
  readonly fitting: readonly Member[];
  /** A clause for each of the others, such as `the worker atlas:812 runs another build`. */
  readonly misfits: readonly string[];
}

function memberIn(entry: string): Member[] {
  try {
    return [memberSchema.parse(JSON.parse(entry))];
  } catch {
    return [];
  }
}

/** Lets workers and campaigns see each other. An entry lapses unless it is renewed, by the server's clock. */
export class Roster {
  private readonly entry: string;
  private readonly otherRole: Role;

  constructor(
    private readonly redis: Redis,
    private readonly role: Role,
    private readonly identity: Identity,
    threads = 0,
  ) {
    this.entry = JSON.stringify({ name: `${hostname()}:${process.pid}`, threads, identity });
    this.otherRole = role === 'worker' ? 'campaign' : 'worker';
  }

  async renew(): Promise<Company> {
    const [seconds, microseconds] = await this.redis.time();
    const now = Number(seconds) * 1000 + Math.floor(Number(microseconds) / 1000);
    const [entries] = await Promise.all([
      this.redis.zrangebyscore(keyOf(this.otherRole), now, '+inf'),
      this.redis.zremrangebyscore(keyOf(this.role), '-inf', now),
      this.sign(now),
    ]);
    return this.companyOf(entries.flatMap(memberIn));
  }

  async leave(): Promise<void> {
    await this.redis.zrem(keyOf(this.role), this.entry);
  }

  /** The set itself lapses with its last entry. */
  private async sign(now: number): Promise<void> {
    const key = keyOf(this.role);
    const replies = await this.redis
      .multi()
      .zadd(key, now + LEASE_MS, this.entry)
      .pexpire(key, LEASE_MS)
      .exec();
    for (const [error] of replies ?? []) if (error !== null) throw error;
  }

  private companyOf(members: readonly Member[]): Company {
    const fitting: Member[] = [];
    const misfits: string[] = [];
    for (const member of members) {
      const difference = differenceBetween(member.identity, this.identity);
      if (difference === null) fitting.push(member);
      else misfits.push(`the ${this.otherRole} ${member.name} ${difference}`);
    }
    return { fitting, misfits };
  }
}

function keyOf(role: Role): string {
  return `${KEY_PREFIX}:${role}s`;
}
