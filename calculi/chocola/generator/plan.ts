import type { Snippet } from '../../../core/index.js';

export type RefName = 'x' | 'y' | 'z';

/** What a program passes around besides numbers. It has one kind, so that a receiver knows what to do with it. */
export type Cargo = 'ref' | 'future' | 'function' | 'actor';

/** What goes into a message, an actor's memory or the ref `box`. */
export type Payload =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'read'; readonly ref: RefName }
  /** What has come in the message, or outside a turn what is in the box. */
  | { readonly kind: 'received' }
  /** A future, a function or an actor runs the body. A ref is new, or x if the body is long. */
  | { readonly kind: 'cargo'; readonly body: Block };

export type LoopBody = 'nothing' | 'transaction' | 'fork' | 'flip';

/** A statement makes sense wherever it stands, so any part of a plan can be shrunk away. */
export type Statement =
  | { readonly kind: 'read' | 'alter' | 'ensure' | 'print' | 'assert'; readonly ref: RefName }
  | { readonly kind: 'set'; readonly ref: RefName; readonly value: number }
  | { readonly kind: 'read-both' | 'choose' | 'fail' | 'send-self' }
  | { readonly kind: 'use-message' | 'use-memory' | 'use-box' }
  | { readonly kind: 'send'; readonly isToFirst: boolean; readonly payload: Payload }
  | { readonly kind: 'become' | 'store'; readonly payload: Payload }
  | { readonly kind: 'atomic' | 'parallel-for' | 'unjoined' | 'spawn'; readonly body: Block }
  | { readonly kind: 'when'; readonly subject: RefName | 'message'; readonly body: Block }
  | { readonly kind: 'fork'; readonly body: Block; readonly meanwhile: Block; readonly joinsTwice: boolean }
  | { readonly kind: 'snippet'; readonly snippet: Snippet; readonly ref: RefName; readonly value: number }
  /** Goes round while the ref is 0, or for ever. */
  | { readonly kind: 'loop'; readonly polled: RefName | null; readonly round: LoopBody };

export type Block = readonly Statement[];

export interface Plan {
  readonly cargo: Cargo;
  readonly resolver: 'none' | 'sum' | 'failing';
  /** The bodies of the actors `a` and `b`. An actor that gets no message is left out. */
  readonly actors: readonly [Block, Block];
  /** Whether `b` puts a message back in its inbox for as long as y is 0. */
  readonly postpones: boolean;
  readonly tasks: readonly Block[];
  /** The first task can run twice, as it is or with x and y swapped, or `a` can have the behavior of `b`. */
  readonly twins: 'none' | 'tasks' | 'mirrored' | 'actors';
  readonly main: Block;
}

function partsOf(statement: Statement): Block {
  if ('payload' in statement) return statement.payload.kind === 'cargo' ? statement.payload.body : [];
  if (statement.kind === 'fork') return [...statement.body, ...statement.meanwhile];
  return 'body' in statement ? statement.body : [];
}

/** At any depth. */
export function statementsIn(block: Block): Statement[] {
  return block.flatMap((statement) => [statement, ...statementsIn(partsOf(statement))]);
}

/** The sum over one run of the block, in which a `parallel-for` and a spawned actor run their bodies twice. */
function total(block: Block, weightOf: (statement: Statement) => number): number {
  const weights = block.map((statement) => {
    const runs = statement.kind === 'parallel-for' || statement.kind === 'spawn' ? 2 : 1;
    return weightOf(statement) + runs * total(partsOf(statement), weightOf);
  });
  return weights.reduce((sum, weight) => sum + weight, 0);
}

export function messagesOf({ kind }: Statement, cargo: Cargo): number {
  if (kind === 'spawn') return 2;
  return Number(kind === 'send' || kind === 'send-self' || (cargo === 'actor' && kind.startsWith('use-')));
}

const MOST_STATEMENTS = 30;

/** Each message multiplies the schedules, so a few are enough to keep a search short. */
export function isSmall({ cargo, actors: [a, b], tasks, twins, main }: Plan): boolean {
  const copy = twins === 'tasks' || twins === 'mirrored' ? tasks.slice(0, 1) : [];
  const start = [main, ...tasks, ...copy].flat();
  const messages = (block: Block): number => total(block, (statement) => messagesOf(statement, cargo));
  const size = (block: Block): number => total(block, () => 1);
  const sent = messages(start);
  const statements = size(start) + sent * (size(a) + (1 + messages(a)) * size(b));
  return sent <= 3 && sent * (1 + messages(a)) * (1 + messages(b)) <= 6 && statements <= MOST_STATEMENTS;
}
