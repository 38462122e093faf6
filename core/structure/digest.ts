import { isSortedByHandle } from '../calculus/handle-collections.js';
import { Name } from '../calculus/name.js';
import { Operation } from '../values/functions.js';
import { Handle } from '../values/handle.js';
import { type Composite, type Digest, Shape } from './composite.js';

/** Past this many, mentions are not listed, so that a large collection of handles costs no quadratic memory. */
const MOST_MENTIONS = 160;
const MOST_FIELDS = 4096;
const DEEPEST_RECURSION = 200;
const NO_MENTIONS: readonly object[] = [];

/** The digest of an array of this length is kept, since most changes to a cell leave its long arrays alone. */
const LONG_ARRAY = 24;

const keptDigests = new WeakMap<readonly unknown[], Digest>();
const fieldHashes = new Map<string, number>();
const identityHashes = new WeakMap<object, number>();
let identitiesSeen = 0;

const box = Symbol('its digest is kept');

/** An array of one part that is hashed only once, for a part that often stays while its cell changes. */
export function boxed<Part>(part: Part): readonly [Part] {
  const parts: [Part] & { [box]?: true } = [part];
  parts[box] = true;
  return parts;
}

export function mix(hash: number, part: number): number {
  const stirred = Math.imul(hash ^ part, 0x9e3779b1);
  return ((stirred ^ (stirred >>> 15)) + 0x7f4a7c15) | 0;
}

export function isComposite(part: object): part is Composite {
  return (part as Partial<Composite>).digest !== undefined && !isRecord(part);
}

export function isRecord(part: object): part is Readonly<Record<string, unknown>> {
  return Object.getPrototypeOf(part) === Object.prototype;
}

function hashOfString(text: string): number {
  let hash = 7;
  for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index));
  return hash;
}

function hashOfField(name: string): number {
  let hash = fieldHashes.get(name);
  if (hash === undefined) {
    hash = hashOfString(name) >> 1;
    if (fieldHashes.size < MOST_FIELDS) fieldHashes.set(name, hash);
  }
  return hash;
}

function hashOfIdentity(part: object): number {
  let hash = identityHashes.get(part);
  if (hash === undefined) {
    if (part instanceof Map || part instanceof Set) {
      throw new TypeError('a state cannot hold a JavaScript Map or Set; use arrays and plain records');
    }
    hash = mix(11, ++identitiesSeen);
    identityHashes.set(part, hash);
  }
  return hash;
}

function hashOfScalar(part: unknown): number {
  switch (typeof part) {
    case 'number':
      return (part | 0) === part ? mix(1, part) : hashOfString(String(part));
    case 'string':
      return hashOfString(part);
    case 'boolean':
      return part ? 2 : 3;
    case 'function':
      throw new TypeError('a state cannot hold a JavaScript function');
    default:
      return part === null ? 4 : hashOfString(String(part));
  }
}

/** One walk down a structure, which gives up on the parts that lie too deep to recurse into. */
class Descent {
  /** How often a part had no digest. */
  gaps = 0;
  /** The composites with a gap below them, so that a shared one is entered once. */
  incomplete: Set<Composite> | null = null;

  constructor(readonly postponed: Composite[]) {}
}

/** Builds one digest. */
class Digester {
  /** The list that this digester made itself, and so may add to. */
  private ownList: object[] | null = null;

  constructor(
    private readonly descent: Descent,
    public mentions: Digest['mentions'] = NO_MENTIONS,
  ) {}

  hash(part: unknown, depth: number): number {
    if (typeof part !== 'object' || part === null) return hashOfScalar(part);
    if (Array.isArray(part)) {
      const isKept = part.length >= LONG_ARRAY || (part.length === 1 && box in part);
      return isKept ? this.hashOnce(part, depth) : this.hashSequence(5, part, depth);
    }
    if (part instanceof Name) return this.hashName(part);
    if (isRecord(part)) return this.hashRecord(part, depth);
    if (isComposite(part)) return this.hashComposite(part, depth);
    if (part instanceof Handle || part instanceof Operation) this.mention(part);
    return hashOfIdentity(part);
  }

  private hashSequence(seed: number, parts: readonly unknown[], depth: number): number {
    let hash = seed;
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index];
      hash = mix(hash, part instanceof Name ? this.hashName(part) : this.hash(part, depth + 1));
    }
    return hash;
  }

  private hashName(name: Name): number {
    if (this.mentions !== null) this.mention(name);
    return mix(12, name.serial);
  }

  private hashOnce(parts: readonly unknown[], depth: number): number {
    let digest = keptDigests.get(parts);
    if (digest === undefined) {
      const { gaps } = this.descent;
      const hasTooMany = parts.length > MOST_MENTIONS && isSortedByHandle(parts);
      const digester = new Digester(this.descent, hasTooMany ? null : NO_MENTIONS);
      digest = { hash: digester.hashSequence(5, parts, depth), mentions: digester.mentions };
      if (this.descent.gaps === gaps) keptDigests.set(parts, digest);
    }
    this.mentionAll(digest.mentions);
    return digest.hash;
  }

  /** A sum, so that the order in which fields were added does not matter. */
  private hashRecord(record: Readonly<Record<string, unknown>>, depth: number): number {
    let hash = 6;
    for (const key in record) {
      const field = record[key];
      if (field !== undefined) hash = (hash + mix(hashOfField(key), this.hash(field, depth + 1))) | 0;
    }
    return hash;
  }

  private hashComposite(composite: Composite, depth: number): number {
    if (composite.digest === null && !this.descent.incomplete?.has(composite)) {
      if (depth > DEEPEST_RECURSION) this.descent.postponed.push(composite);
      else fill(composite, depth + 1, this.descent);
    }
    if (composite.digest === null) {
      this.descent.gaps++;
      return 0;
    }
    this.mentionAll(composite.digest.mentions);
    return composite.digest.hash;
  }

  hashParts(composite: Composite, depth: number): number {
    const parts = composite.parts();
    if (composite.shape !== Shape.sortedLeaf && composite.shape !== Shape.sortedBranch) {
      return this.hashSequence(composite.shape, parts, depth);
    }
    let sum = 0;
    if (composite.shape === Shape.sortedBranch) {
      for (const child of parts) sum = (sum + this.hash(child, depth)) | 0;
      return sum;
    }
    for (let index = 0; index < parts.length; index += 2) {
      const key = mix(9, this.hash(parts[index], depth));
      sum = (sum + mix(key, this.hash(parts[index + 1], depth))) | 0;
    }
    return sum;
  }

  private mention(part: object): void {
    const known = this.mentions;
    if (known === null || known.includes(part)) return;
    if (known.length >= MOST_MENTIONS) this.mentions = null;
    else if (known === this.ownList) this.ownList.push(part);
    else {
      this.ownList = [...known, part];
      this.mentions = this.ownList;
    }
  }

  private mentionAll(parts: readonly object[] | null): void {
    const known = this.mentions;
    if (known === null || parts === known || parts === NO_MENTIONS) return;
    if (parts === null || known === NO_MENTIONS) {
      this.mentions = parts;
      return;
    }
    // Sharing the longer list keeps a deep stack of frames from holding one list for each.
    const isLonger = parts.length >= known.length;
    if (isLonger) this.mentions = parts;
    for (const part of isLonger ? known : parts) this.mention(part);
  }
}

function fill(composite: Composite, depth: number, descent: Descent): void {
  const { gaps } = descent;
  const digester = new Digester(descent);
  const hash = digester.hashParts(composite, depth);
  if (descent.gaps === gaps) {
    composite.digest = { hash, mentions: digester.mentions };
  } else {
    descent.incomplete ??= new Set();
    descent.incomplete.add(composite);
  }
}

/**
 * The hash of a value, a control, or arrays and plain records of them, with the handles and operations
 * inside. Objects of other classes count by identity.
 */
export function digestOf(structure: unknown): Digest {
  return digestWith(structure, NO_MENTIONS);
}

/** The hash alone, which is quicker. */
export function hashOf(structure: unknown): number {
  return digestWith(structure, null).hash;
}

/** With `null` for the mentions so far, it does not list any. */
function digestWith(structure: unknown, mentions: Digest['mentions']): Digest {
  if (typeof structure !== 'object' || structure === null) return { hash: hashOfScalar(structure), mentions };
  if (isComposite(structure) && structure.digest !== null) return structure.digest;
  const postponed: Composite[] = [];
  for (;;) {
    const digester = new Digester(new Descent(postponed), mentions);
    const hash = digester.hash(structure, 0);
    if (postponed.length === 0) return { hash, mentions: digester.mentions };
    for (let next = postponed.at(-1); next !== undefined; next = postponed.at(-1)) {
      if (next.digest === null) fill(next, 0, new Descent(postponed));
      else postponed.pop();
    }
  }
}

/** The handles inside, in functions too; `undefined` when there are too many to list. */
export function handlesIn(structure: unknown): Handle[] | undefined {
  return digestOf(structure).mentions?.filter((mention) => mention instanceof Handle);
}

function partsOf(part: unknown): readonly unknown[] {
  if (typeof part !== 'object' || part === null) return [];
  if (Array.isArray(part)) return part;
  if (isRecord(part)) return Object.values(part);
  return isComposite(part) ? part.parts() : [];
}

/** Like `handlesIn`, but where that gives up it walks the whole structure. */
export function everyHandleIn(structure: unknown): Handle[] {
  const listed = handlesIn(structure);
  return listed ?? [...everyPartOf(structure)].filter((part) => part instanceof Handle);
}

export function mentionsOperation(structure: unknown, operation: Operation): boolean {
  return digestOf(structure).mentions?.includes(operation) ?? everyPartOf(structure).has(operation);
}

function everyPartOf(structure: unknown): Set<unknown> {
  // A set iterates over what is added meanwhile, so it is the queue of the walk too.
  const parts = new Set<unknown>([structure]);
  for (const part of parts) {
    for (const inner of partsOf(part)) parts.add(inner);
  }
  return parts;
}
