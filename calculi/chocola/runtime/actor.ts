import type { Value } from '../../../core/index.js';
import {
  type Address,
  defineRecord,
  HandleType,
  jitter,
  type Portable,
  type Sealed,
  SharedHandle,
} from '../../../runtime/toolkit.js';
import type { Attempt } from './attempts.js';

/** The code is `null` for the behavior that main starts with. `thread` is the actor's id in a history. */
export type Behavior = Sealed<readonly [code: Value, memory: readonly Value[], thread: number]>;

export type Message = readonly [values: readonly Value[], dependency: Attempt | null];

const Letter = defineRecord('letter', (field) => ({
  message: field.value<Message>(),
  next: field.link<'letter'>(),
}));

const Mailbox = defineRecord('mailbox', (field) => ({
  /** The new letters, latest first. It leads back to the mailbox itself while the actor is idle. */
  arrived: field.atomicLink<'letter' | 'mailbox'>(),
  /** Older letters, oldest first. This and `behavior` belong to whoever has made the actor busy. */
  sorted: field.link<'letter'>(),
  behavior: field.value<Behavior | null>(),
}));

/** Gives false, and leaves the letter out, if it finds the actor idle and makes it busy. */
function post(mailbox: Address<'mailbox'>, message: Message): boolean {
  let letter: Address<'letter'> | null = null;
  for (;;) {
    const latest = Mailbox.arrived.load(mailbox);
    jitter();
    if (latest === mailbox) {
      if (Mailbox.arrived.compareAndSwap(mailbox, mailbox, null)) return false;
    } else if (letter === null) {
      letter = Letter.create();
      Letter.message.set(letter, message);
    } else {
      Letter.next.set(letter, latest as Address<'letter'> | null);
      if (Mailbox.arrived.compareAndSwap(mailbox, latest, letter)) return true;
    }
  }
}

function reversed(letters: Address<'letter'>): Address<'letter'> {
  let done: Address<'letter'> | null = null;
  for (let letter = letters; ; ) {
    const next = Letter.next.get(letter);
    Letter.next.set(letter, done);
    if (next === null) return letter;
    done = letter;
    letter = next;
  }
}

function takeOrRest(mailbox: Address<'mailbox'>): Message | null {
  let oldest = Mailbox.sorted.get(mailbox);
  if (oldest === null) {
    if (Mailbox.arrived.compareAndSwap(mailbox, null, mailbox)) return null;
    oldest = reversed(Mailbox.arrived.exchange(mailbox, null) as Address<'letter'>);
  }
  Mailbox.sorted.set(mailbox, Letter.next.get(oldest));
  return Letter.message.get(oldest);
}

/**
 * An inbox and a behavior, in this worker's own heap until the address first crosses. An actor counts as
 * busy until it starts.
 */
export class Actor extends SharedHandle<Address<'mailbox'> | null, null> {
  private isIdle = false;
  private ownBehavior: Behavior | null = null;
  /** A queue of two stacks: `arrived` ends with the latest message, and `sorted` with the oldest. */
  private arrived: Message[] = [];
  private sorted: Message[] = [];

  get behavior(): Behavior {
    return (this.record === null ? this.ownBehavior : Mailbox.behavior.get(this.record)) as Behavior;
  }

  set behavior(next: Behavior) {
    if (this.record === null) this.ownBehavior = next;
    else Mailbox.behavior.set(this.record, next);
  }

  /** Gives false if the actor was idle. It is then busy, and the caller must start the message's turn. */
  enqueue(message: Message): boolean {
    if (this.record !== null) return post(this.record, message);
    if (this.isIdle) {
      this.isIdle = false;
      return false;
    }
    this.arrived.push(message);
    return true;
  }

  /** The oldest message. With none, the actor becomes idle. */
  dequeue(): Message | null {
    if (this.record !== null) return takeOrRest(this.record);
    if (this.sorted.length === 0) {
      this.isIdle = this.arrived.length === 0;
      if (this.isIdle) return null;
      [this.sorted, this.arrived] = [this.arrived.reverse(), this.sorted];
    }
    return this.sorted.pop() as Message;
  }

  override share(): void {
    if (this.record !== null) return;
    const mailbox = Mailbox.create();
    Mailbox.behavior.setWhileSharing(mailbox, this.ownBehavior);
    if (this.isIdle) Mailbox.arrived.store(mailbox, mailbox);
    for (const message of this.arrived.reverse().concat(this.sorted)) {
      const letter = Letter.create();
      Letter.message.setWhileSharing(letter, message);
      Letter.next.set(letter, Mailbox.sorted.get(mailbox));
      Mailbox.sorted.set(mailbox, letter);
    }
    this.record = mailbox;
    this.ownBehavior = null;
    this.arrived = [];
    this.sorted = [];
  }

  override parts(): readonly Portable[] {
    return this.record === null ? [this.ownBehavior, this.arrived, this.sorted] : [];
  }
}

class ActorType extends HandleType<Actor> {
  revive(): Actor {
    return new Actor(this, null, null);
  }
}

const actors = new ActorType('actor');

export function newActor(): Actor {
  return new Actor(actors, null, null);
}

/** What waits for the end of the turn. One task, or one store, owns it and may change it. */
export type Effects = { spawned: Map<Actor, Behavior> | null; become: Behavior | null };

export function noEffects(): Effects {
  return { spawned: null, become: null };
}

export function addSpawn(effects: Effects, actor: Actor, behavior: Behavior): void {
  effects.spawned ??= new Map();
  effects.spawned.set(actor, behavior);
}

/** `+=` of Fig. 21. It leaves `added` as it is, since other tasks may merge that too. */
export function mergeEffects(own: Effects | null, added: Effects | null): Effects | null {
  if (added === null) return own;
  const merged = own ?? noEffects();
  merged.become = added.become ?? merged.become;
  for (const [actor, behavior] of added.spawned ?? []) addSpawn(merged, actor, behavior);
  return merged;
}
