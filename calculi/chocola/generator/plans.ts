import type * as FastCheck from 'fast-check';
import type { Snippet } from '../../../core/index.js';
import { type Block, isSmall, type Payload, type Plan, type RefName, type Statement } from './plan.js';

type Arbitrary<T> = FastCheck.Arbitrary<T>;

type Weights = Partial<Record<Statement['kind'], number>>;

/** Earlier kinds are simpler: a statement shrinks towards the first. */
const inTransaction: Weights = {
  read: 8,
  'read-both': 3,
  set: 6,
  alter: 5,
  ensure: 1,
  when: 3,
  fork: 3,
  'parallel-for': 2,
  atomic: 2,
};
const rarely: Weights = { print: 1, choose: 1, assert: 1, unjoined: 1, fail: 1, loop: 2 };
const passing: Weights = { store: 6, 'use-box': 6 };
const messaging: Weights = { send: 9, spawn: 1, become: 1 };
const inTurn: Weights = {
  'use-message': 6,
  'use-memory': 3,
  print: 3,
  become: 4,
  'send-self': 1,
  when: 3,
  unjoined: 2,
};

function scaled(weights: Weights, factor: number): Weights {
  return Object.fromEntries(Object.entries(weights).map(([kind, weight]) => [kind, weight * factor]));
}

class Plans {
  private readonly ref: Arbitrary<RefName>;
  private readonly number: Arbitrary<number>;

  constructor(
    private readonly fc: typeof FastCheck,
    private readonly snippets: readonly Snippet[],
  ) {
    this.ref = fc.constantFrom('x', 'x', 'x', 'x', 'x', 'y', 'y', 'y', 'y', 'z');
    this.number = fc.nat(2);
  }

  /** Mostly transactions, whose bodies have statements by these weights. */
  thread(weights: Weights, maxLength: number): Arbitrary<Block> {
    const { fc } = this;
    const transaction = fc.record({ kind: fc.constant('atomic' as const), body: this.block(weights, 1, 3) });
    const statement = fc.oneof(
      { withCrossShrink: true },
      { arbitrary: this.statement(weights, 1), weight: 1 },
      { arbitrary: transaction, weight: 2 },
    );
    return this.several(statement, maxLength);
  }

  block(weights: Weights, depth: number, maxLength: number): Arbitrary<Block> {
    return this.several(this.statement(weights, depth), maxLength);
  }

  /** Seldom empty, but each item can shrink to nothing. */
  several<Item>(item: Arbitrary<Item>, maxLength: number): Arbitrary<Item[]> {
    const { fc } = this;
    const items = fc.array(fc.option(item, { freq: 30 }), { minLength: 1, maxLength });
    return items.map((all) => all.filter((one) => one !== null));
  }

  private statement(weights: Weights, depth: number): Arbitrary<Statement> {
    // Snippets stand wherever a write can, and as often as all other writes.
    const snippet = (weights.set ?? 0) + (weights.alter ?? 0);
    const choices = Object.entries({ ...weights, snippet }).flatMap(([kind, weight]) => {
      const arbitrary = this.ofKind(kind as Statement['kind'], weights, depth);
      return arbitrary === undefined ? [] : [{ arbitrary, weight }];
    });
    return this.fc.oneof({ withCrossShrink: true }, ...choices);
  }

  private payload(nested: Arbitrary<Block> | undefined): Arbitrary<Payload> {
    const { fc, ref, number } = this;
    const body = nested ?? this.block({ read: 2, alter: 2, set: 1, print: 1 }, 0, 2);
    return fc.oneof(
      { withCrossShrink: true },
      { arbitrary: fc.record({ kind: fc.constant('number' as const), value: number }), weight: 3 },
      { arbitrary: fc.record({ kind: fc.constant('read' as const), ref }), weight: 1 },
      { arbitrary: fc.constant({ kind: 'received' as const }), weight: 2 },
      { arbitrary: fc.record({ kind: fc.constant('cargo' as const), body }), weight: 8 },
    );
  }

  /** `undefined` for a kind that nests, where no depth is left. */
  private ofKind(kind: Statement['kind'], weights: Weights, depth: number): Arbitrary<Statement> | undefined {
    const { fc, ref, number } = this;
    const body = (): Arbitrary<Block> | undefined =>
      depth === 0 ? undefined : this.block(weights, depth - 1, 2);
    switch (kind) {
      case 'read':
      case 'alter':
      case 'ensure':
      case 'print':
      case 'assert':
        return ref.map((name) => ({ kind, ref: name }));
      case 'set':
        return fc.record({ kind: fc.constant(kind), ref, value: number });
      case 'read-both':
      case 'choose':
      case 'fail':
      case 'use-box':
      case 'use-message':
      case 'use-memory':
      case 'send-self':
        return fc.constant({ kind });
      case 'send':
        return fc.record({ kind: fc.constant(kind), isToFirst: fc.boolean(), payload: this.payload(body()) });
      case 'snippet':
        if (this.snippets.length === 0) return undefined;
        return fc.record({
          kind: fc.constant(kind),
          snippet: fc.constantFrom(...this.snippets),
          ref,
          value: number,
        });
      case 'loop':
        return fc.record({
          kind: fc.constant(kind),
          polled: fc.option<RefName, null>(ref, { freq: 4 }),
          round: fc.constantFrom('nothing', 'transaction', 'fork', 'flip'),
        });
      case 'become':
      case 'store':
        return fc.record({ kind: fc.constant(kind), payload: this.payload(body()) });
      case 'atomic':
        return this.nesting(kind, body() ?? this.block({ alter: 2, set: 1 }, 0, 1));
      case 'spawn':
        return this.nesting(kind, body() ?? this.block({ print: 1, alter: 1 }, 0, 1));
      default: {
        const inner = body();
        return inner && this.nesting(kind, inner);
      }
    }
  }

  private nesting(
    kind: Extract<Statement, { body: Block }>['kind'],
    body: Arbitrary<Block>,
  ): Arbitrary<Statement> {
    const { fc, ref } = this;
    if (kind === 'when') {
      return fc.record({
        kind: fc.constant(kind),
        subject: fc.oneof(ref, fc.constant('message' as const)),
        body,
      });
    }
    if (kind !== 'fork') return fc.record({ kind: fc.constant(kind), body });
    const meanwhile = fc.oneof({ withCrossShrink: true }, fc.constant([]), body);
    return fc.record({ kind: fc.constant(kind), body, meanwhile, joinsTwice: fc.boolean() });
  }
}

const increment: Statement = { kind: 'alter', ref: 'x' };

/** A transaction that sends, and that an increment by another task can make retry. */
function contested(fc: typeof FastCheck, sends: Arbitrary<Block>): Arbitrary<Block> {
  return fc
    .tuple(fc.oneof({ withCrossShrink: true }, fc.constant([]), sends), sends)
    .map(([before, inside]) => [...before, { kind: 'atomic', body: [...inside, increment] }]);
}

function besideIncrement(meanwhile: Block): Block {
  return [{ kind: 'fork', body: [increment], meanwhile, joinsTwice: false }];
}

/** A turn that uses what the turn before has left in the actor's memory. */
function keeping(body: Block): Block {
  return [{ kind: 'use-memory' }, { kind: 'become', payload: { kind: 'cargo', body } }];
}

function isNotEmpty(block: Block): boolean {
  return block.length > 0;
}

type Threads = Pick<Plan, 'actors' | 'tasks' | 'main'>;

/** The shapes of program, each made for some of the rules to meet, with how often it is drawn. */
function families(
  fc: typeof FastCheck,
  snippets: readonly Snippet[],
): { weight: number; arbitrary: Arbitrary<Threads> }[] {
  const of = new Plans(fc, snippets);
  const plain = { ...scaled(inTransaction, 3), ...rarely };
  const wild = { ...inTransaction, ...scaled(rarely, 2), ...scaled(passing, 2), loop: 8 };
  const sending = { ...inTransaction, ...rarely, ...passing, ...scaled(messaging, 8) };
  const turn = { ...inTransaction, ...rarely, ...messaging, ...scaled(inTurn, 2), store: 3, 'use-box': 3 };
  const actors = fc.tuple(of.thread(turn, 2), of.thread(turn, 1));
  const listener = of.block({ ...turn, 'use-message': 120 }, 0, 1);
  const oneMessage = of.block({ send: 1 }, 0, 1);
  const toA: Statement = { kind: 'send', isToFirst: true, payload: { kind: 'number', value: 0 } };

  const tasksOnly = (task: Arbitrary<Block>, main: Arbitrary<Block>): Arbitrary<Threads> =>
    fc.record({
      actors: fc.constant([[], []] as const),
      tasks: of.several(task.filter(isNotEmpty), 2),
      main,
    });
  const transaction = of
    .block({ 'read-both': 4, read: 1, set: 3, alter: 1 }, 0, 2)
    .map((body): Block => [{ kind: 'atomic', body }]);
  const messages = fc.record({
    actors,
    tasks: fc.array(of.thread(sending, 1).filter(isNotEmpty), { maxLength: 1 }),
    main: of.thread(sending, 2),
  });
  // Actors start when main is done, so the attempts behind these messages have ended.
  const doomedMessages = fc.record({
    actors,
    tasks: fc.constant([[increment]]),
    main: contested(fc, of.block(sending, 0, 2)),
  });
  const forking = of.block({ ...inTransaction, fork: 40 }, 1, 1);
  const relay = fc
    .tuple(oneMessage, forking, fc.boolean())
    .map(
      ([send, body, isInside]): Block =>
        isInside ? [{ kind: 'atomic', body: [...body, ...send] }] : [...send, { kind: 'atomic', body: [] }],
    );
  // A turn that stands passes something on, and then a doomed turn of the same actor is dropped.
  const relayedMessages = fc.record({
    actors: fc.tuple(relay, listener),
    tasks: fc.constant([[increment]]),
    main: fc.constant<Block>([toA, { kind: 'atomic', body: [toA, increment] }]),
  });
  // Here the turn of b runs beside the attempt that it depends on.
  const tentativeMessages = fc.record({
    actors: fc.tuple(contested(fc, oneMessage).map(besideIncrement), of.thread(turn, 2)),
    tasks: fc.constant([]),
    main: fc.constant([toA]),
  });
  const keptCargo = fc.record({
    actors: fc.tuple(of.block({ ...turn, spawn: 40 }, 0, 1).map(keeping), of.thread(turn, 1)),
    tasks: fc.constant([]),
    main: of.block(sending, 0, 1).map((others) => [toA, toA, ...others]),
  });
  return [
    { weight: 5, arbitrary: tasksOnly(of.thread(plain, 1), of.thread(plain, 2)) },
    { weight: 3, arbitrary: tasksOnly(transaction, transaction) },
    { weight: 6, arbitrary: tasksOnly(of.thread(wild, 1), of.thread(wild, 2)) },
    { weight: 5, arbitrary: messages },
    { weight: 4, arbitrary: doomedMessages },
    { weight: 2, arbitrary: relayedMessages },
    { weight: 3, arbitrary: tentativeMessages },
    { weight: 2, arbitrary: keptCargo },
  ];
}

/** `usual` comes `odds` times as often as all the others together, and they shrink to it. */
function seldom<const Choice>(
  fc: typeof FastCheck,
  usual: Choice,
  odds: number,
  others: readonly Choice[],
): Arbitrary<Choice> {
  return fc.oneof(
    { withCrossShrink: true },
    { weight: odds, arbitrary: fc.constant(usual) },
    { weight: 1, arbitrary: fc.constantFrom(...others) },
  );
}

export function plans(fc: typeof FastCheck, snippets: readonly Snippet[]): Arbitrary<Plan> {
  const settings = fc.record({
    cargo: fc.constantFrom('future', 'future', 'function', 'function', 'ref', 'actor'),
    resolver: seldom(fc, 'none', 1, ['sum', 'sum', 'sum', 'failing']),
    postpones: seldom(fc, false, 7, [true]),
    twins: seldom(fc, 'none', 3, ['tasks', 'mirrored', 'actors']),
  });
  return fc
    .tuple(fc.oneof(...families(fc, snippets)), settings)
    .map(([threads, chosen]): Plan => ({ ...threads, ...chosen }))
    .filter(isSmall);
}
