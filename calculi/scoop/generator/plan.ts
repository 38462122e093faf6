import type * as FastCheck from 'fast-check';
import type { Snippet } from '../../../core/index.js';

type Library = typeof FastCheck;
type Arbitrary<Value> = FastCheck.Arbitrary<Value>;

/** `x` and `y` have handlers of their own, the array `cells` shares that of `x`, and `home` is main's. */
export type ObjectName = 'x' | 'y' | 'cells' | 'home';

/** These two also have a field `:peer` for a handle, and a field `:job` for a function. */
export type Keeper = 'x' | 'y';

/** One of two fields or cells. `target` counts among the objects in reach, so it survives any shrinking. */
export interface Place {
  readonly target: number;
  readonly slot: number;
}

/** `direct` is a plain access where the object is the client's own, and a call elsewhere. */
export type Manner = 'call' | 'query' | 'direct';

export type Action =
  | { readonly kind: 'write' | 'update'; readonly manner: Manner; readonly place: Place }
  | { readonly kind: 'copy'; readonly manner: Manner; readonly place: Place; readonly from: Place }
  | { readonly kind: 'print' | 'size'; readonly place: Place }
  /** An access that heeds neither handlers nor reservations, and so is often an error. */
  | { readonly kind: 'misuse'; readonly manner: Manner; readonly object: ObjectName }
  | { readonly kind: 'snippet'; readonly snippet: Snippet; readonly place: Place }
  /** An assertion about a place, or one that always fails. */
  | { readonly kind: 'fail'; readonly place: Place | null }
  /** Reads a place until it is not zero. */
  | { readonly kind: 'poll'; readonly place: Place }
  /** Every round waits for the handler that it uses, so that no queue grows without end. */
  | { readonly kind: 'forever'; readonly round: Round; readonly place: Place }
  /** Stores a handle in `:peer`, which may be that of a new object. */
  | { readonly kind: 'link'; readonly keeper: Keeper; readonly peer: Peer }
  /** Runs the function in `:job`, or hands it to a handler to run. */
  | { readonly kind: 'run-job'; readonly keeper: Keeper; readonly runner: Keeper | null };

export type Round = 'nothing' | 'read' | 'write' | 'create';

export type Peer = 'x' | 'y' | 'home' | 'create' | 'create-separate';

export interface Condition {
  /** The test reads some of the block's objects, not always all of them. */
  readonly places: readonly Place[];
  readonly awaits: 'pos?' | 'zero?';
  /** Whether the test logs a write after its reads, which races with the client's falling asleep. */
  readonly writes: boolean;
}

export interface Block {
  readonly kind: 'block';
  readonly objects: readonly ObjectName[];
  readonly condition: Condition | null;
  readonly body: readonly Statement[];
}

export type Statement =
  | Action
  | Block
  /** A request whose function does more than one access. */
  | { readonly kind: 'call' | 'query'; readonly target: number; readonly body: readonly Statement[] }
  | { readonly kind: 'maybe'; readonly body: readonly Statement[] }
  /** Stores a function in `:job`. */
  | { readonly kind: 'store-job'; readonly keeper: Keeper; readonly body: readonly Statement[] }
  /** A block on whatever object is in `:peer`. */
  | { readonly kind: 'follow'; readonly keeper: Keeper; readonly body: readonly Statement[] };

/** Two clients that run one function: alike, or but for a number, or with `x` and `y` swapped. */
export type Twins = 'identical' | 'numbered' | 'mirrored';

/** What main does, and what the other clients do meanwhile. */
export interface Plan {
  readonly main: readonly Statement[];
  readonly others: readonly (readonly Statement[])[];
  /** If given, the first of the others is started twice. */
  readonly twins: Twins | null;
  /** The function that `:job` starts with. */
  readonly job: readonly Statement[];
}

/** What a program keeps to, so that the premise of each theorem is often met. */
interface Style {
  readonly queries: boolean;
  readonly waits: boolean;
  /** Whether there are loops, failures, and functions and handles in fields. */
  readonly isWild: boolean;
}

/** Shrinks towards the first choice that has any weight. */
function weighted<Value>(
  fc: Library,
  ...choices: readonly (readonly [number, Arbitrary<Value>])[]
): Arbitrary<Value> {
  const possible = choices.filter(([weight]) => weight > 0);
  return fc.oneof(
    { withCrossShrink: true },
    ...possible.map(([weight, arbitrary]) => ({ weight, arbitrary })),
  );
}

export function plainBlock(object: ObjectName, body: readonly Statement[]): Block {
  return { kind: 'block', objects: [object], condition: null, body };
}

/** The arbitrary parts of a plan in one style. */
class Parts {
  constructor(
    private readonly fc: Library,
    private readonly style: Style,
    private readonly snippets: readonly Snippet[],
  ) {}

  /** What a client does in one go. */
  statement(): Arbitrary<Statement> {
    const { fc, style } = this;
    const inner = this.around(this.around(this.action(), 40), 16);
    return weighted(
      fc,
      [1, this.action()],
      [9, this.blockOf(inner)],
      [style.queries ? 1 : 6, this.nestedBlocks()],
      [this.ifWild(8), this.wildStatement()],
    );
  }

  /** What a client does when there are three, which multiplies the states. */
  briefStatement(): Arbitrary<Statement> {
    return weighted(this.fc, [2, this.action()], [1, this.blockOf(this.action(), 1)]);
  }

  /** A stored function runs no stored function, which could recur without end. */
  job(): Arbitrary<Statement[]> {
    const step = weighted(this.fc, [3, this.blockOf(this.access())], [1, this.mishap()]);
    return step.map((statement) => [statement]);
  }

  private is<const Value>(value: Value): Arbitrary<Value> {
    return this.fc.constant(value);
  }

  private ifQueries(weight: number): number {
    return this.style.queries ? weight : 0;
  }

  private ifWild(weight: number): number {
    return this.style.isWild ? weight : 0;
  }

  private object(): Arbitrary<ObjectName> {
    return weighted<ObjectName>(
      this.fc,
      [8, this.is('x')],
      [6, this.is('y')],
      [this.ifQueries(2), this.is('cells')],
      [1, this.is('home')],
    );
  }

  private place(): Arbitrary<Place> {
    const { fc } = this;
    return fc.record({ target: fc.nat(2), slot: fc.constantFrom(0, 0, 0, 0, 1) });
  }

  private access(): Arbitrary<Statement> {
    const { fc } = this;
    const place = this.place();
    const manner = weighted<Manner>(
      fc,
      [3, this.is('call')],
      [this.ifQueries(2), this.is('query')],
      [2, this.is('direct')],
    );
    return weighted<Statement>(
      fc,
      [16, fc.record({ kind: this.is('write'), manner, place })],
      [16, fc.record({ kind: this.is('update'), manner, place })],
      [this.ifQueries(10), fc.record({ kind: this.is('copy'), manner, place, from: place })],
      [this.ifQueries(5), fc.record({ kind: this.is('print'), place })],
      [this.ifQueries(2), fc.record({ kind: this.is('size'), place })],
      [1, fc.record({ kind: this.is('misuse'), manner, object: this.object() })],
      ...this.snippets.map((snippet) => {
        const use = fc.record({ kind: this.is('snippet'), snippet: this.is(snippet), place });
        return [Math.ceil(20 / this.snippets.length), use] as const;
      }),
    );
  }

  /** Something that may keep a thread from going on. */
  private mishap(): Arbitrary<Statement> {
    const { fc } = this;
    const place = this.place();
    const round = weighted<Round>(
      fc,
      [2, this.is('nothing')],
      [this.ifQueries(1), this.is('read')],
      [this.ifQueries(2), this.is('write')],
      [1, this.is('create')],
    );
    return weighted<Statement>(
      fc,
      [1, this.is({ kind: 'fail', place: null })],
      [this.ifQueries(3), fc.record({ kind: this.is('fail'), place })],
      [this.ifQueries(4), fc.record({ kind: this.is('poll'), place })],
      [2, fc.record({ kind: this.is('forever'), round, place })],
    );
  }

  private wildStatement(): Arbitrary<Statement> {
    const { fc } = this;
    const keeper = fc.constantFrom<Keeper>('x', 'x', 'x', 'y');
    const peer = fc.constantFrom<Peer>('x', 'y', 'home', 'create', 'create-separate');
    const runner = fc.constantFrom<Keeper | null>(null, 'x', 'y');
    const visit = weighted(fc, [4, this.access()], [1, this.mishap()]).map((step) => [step]);
    return weighted<Statement>(
      fc,
      [6, this.mishap()],
      [2, fc.record({ kind: this.is('link'), keeper, peer })],
      [this.ifQueries(3), fc.record({ kind: this.is('follow'), keeper, body: visit })],
      [2, fc.record({ kind: this.is('store-job'), keeper, body: this.job() })],
      [this.ifQueries(3), fc.record({ kind: this.is('run-job'), keeper, runner })],
    );
  }

  private action(): Arbitrary<Statement> {
    return weighted(this.fc, [3, this.access()], [this.ifWild(1), this.wildStatement()]);
  }

  private bodyOf(inner: Arbitrary<Statement>, maxLength = 2): Arbitrary<Statement[]> {
    return this.fc.array(inner, { minLength: 1, maxLength });
  }

  private blockOf(inner: Arbitrary<Statement>, maxLength = 2): Arbitrary<Statement> {
    const { fc, style } = this;
    const test = fc.record({
      places: fc.array(this.place(), { minLength: 1, maxLength: 2 }),
      awaits: fc.constantFrom('pos?', 'pos?', 'zero?'),
      writes: weighted<boolean>(fc, [3, this.is(false)], [this.ifWild(1), this.is(true)]),
    });
    return fc.record({
      kind: this.is('block'),
      objects: fc.uniqueArray(this.object(), { minLength: 1, maxLength: 2 }),
      condition: weighted<Condition | null>(fc, [3, this.is(null)], [style.waits ? 2 : 0, test]),
      body: this.bodyOf(inner, maxLength),
    });
  }

  /** An action, with the weight `plain`, or something that has `inner` inside it. */
  private around(inner: Arbitrary<Statement>, plain: number): Arbitrary<Statement> {
    const { fc } = this;
    const request = { target: fc.nat(2), body: this.bodyOf(inner) };
    return weighted<Statement>(
      fc,
      [plain, this.action()],
      [5, this.blockOf(inner)],
      [2, fc.record({ kind: this.is('call'), ...request })],
      [this.ifQueries(4), fc.record({ kind: this.is('query'), ...request })],
      [1, fc.record({ kind: this.is('maybe'), body: inner.map((step) => [step]) })],
    );
  }

  /** Figs. 5 and 6: a block on one handler directly inside a block on another, in either order. */
  private nestedBlocks(): Arbitrary<Statement> {
    const { fc } = this;
    const writeTo = (target: number): Action => ({
      kind: 'write',
      manner: 'call',
      place: { target, slot: 0 },
    });
    const body = weighted<readonly Statement[]>(
      fc,
      [1, this.bodyOf(this.action())],
      [1, this.is([writeTo(0), writeTo(1)])],
    );
    return fc
      .tuple(fc.constantFrom<readonly [ObjectName, ObjectName]>(['x', 'y'], ['y', 'x']), body)
      .map(([[outer, inner], steps]) => plainBlock(outer, [plainBlock(inner, steps)]));
  }
}

function plansIn(fc: Library, style: Style, snippets: readonly Snippet[]): Arbitrary<Plan> {
  const parts = new Parts(fc, style, snippets);
  const statement = parts.statement();
  // A client that is shrunk to nothing is left out of the program.
  const usually = fc.option(statement, { freq: 20 });
  const sometimes = weighted<Statement | null>(fc, [7, fc.constant(null)], [1, statement]);
  const client = (...steps: Arbitrary<Statement | null>[]): Arbitrary<Statement[]> =>
    fc.tuple(...steps).map((chosen) => chosen.filter((step) => step !== null));
  const brief = client(fc.option(parts.briefStatement(), { freq: 20 }));
  const job = parts.job();
  const distinct = fc.constant(null);
  const alike = fc.constantFrom<Twins>('identical', 'numbered', 'mirrored');
  const long = client(usually, sometimes);
  return weighted<Plan>(
    fc,
    [15, fc.record({ main: long, others: fc.tuple(long), twins: distinct, job })],
    [2, fc.record({ main: brief, others: fc.tuple(brief, brief), twins: distinct, job })],
    [2, fc.record({ main: client(), others: fc.tuple(client(usually)), twins: alike, job })],
    [1, fc.record({ main: brief, others: fc.tuple(brief), twins: alike, job })],
  );
}

export function plans(fc: Library, snippets: readonly Snippet[]): Arbitrary<Plan> {
  const styles: readonly (readonly [number, Style])[] = [
    [2, { queries: false, waits: false, isWild: false }],
    [2, { queries: true, waits: false, isWild: false }],
    [1, { queries: true, waits: true, isWild: false }],
    [1, { queries: false, waits: false, isWild: true }],
    [2, { queries: true, waits: false, isWild: true }],
    [2, { queries: true, waits: true, isWild: true }],
  ];
  return fc.oneof(...styles.map(([weight, style]) => ({ weight, arbitrary: plansIn(fc, style, snippets) })));
}
