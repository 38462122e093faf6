import { type Composite, type Digest, Shape } from '../structure/composite.js';
import type { Value } from '../values/value.js';
import type { Local, Region } from './code.js';

/** The values of variables, newest first. The empty environment is `null`. */
export class Environment implements Composite {
  digest: Digest | null = null;

  constructor(
    readonly local: Local,
    readonly value: Value,
    readonly outer: Environment | null,
  ) {}

  get shape(): number {
    return Shape.environment;
  }

  parts(): readonly unknown[] {
    return [this.local, this.value, this.outer];
  }
}

export function lookUp(environment: Environment | null, local: Local): Value | undefined {
  for (let entry = environment; entry !== null; entry = entry.outer) {
    if (entry.local === local) return entry.value;
  }
  return undefined;
}

/**
 * To drop a variable, those above it are copied. More than this many are turned round on the way, so that a
 * program which uses its many definitions from the first on copies them only once.
 */
const MOST_COPIED_IN_ORDER = 64;

/** Drops the variables that `region` does not use, so that states which differ only in them are one. */
export function keepLive(environment: Environment | null, region: Region): Environment | null {
  const live: Environment[] = [];
  for (let entry = environment; entry !== null; entry = entry.outer) {
    if (region.containsAny(entry.local.uses)) live.push(entry);
  }
  let kept: Environment | null = null;
  while (live.length > 0 && live[live.length - 1]?.outer === kept) kept = live.pop() as Environment;
  if (live.length <= MOST_COPIED_IN_ORDER) live.reverse();
  for (const { local, value } of live) kept = new Environment(local, value, kept);
  return kept;
}
