/** What must come before what among segments 0, 1, …: for each, the bits of all that precede it. */
export type Order = readonly bigint[];

/** `reader` read what `writer` wrote, so `rival`, which wrote there too, is before the one or after the other. */
export interface Choice {
  readonly rival: number;
  readonly writer: number;
  readonly reader: number;
}

/** A polygraph: an order, and the choices that it leaves open. */
export interface Constraints {
  readonly order: Order;
  readonly choices: readonly Choice[];
}

const singleBits: bigint[] = [];

function bit(segment: number): bigint {
  singleBits[segment] ??= 1n << BigInt(segment);
  return singleBits[segment];
}

export function has(bits: bigint, segment: number): boolean {
  return (bits & bit(segment)) !== 0n;
}

/** The bits of the segment and of all that precede it. */
export function upTo(order: Order, segment: number): bigint {
  return (order[segment] ?? 0n) | bit(segment);
}

export function precedes(order: Order, earlier: number, later: number): boolean {
  return has(order[later] ?? 0n, earlier);
}

/** `undefined` if that would close a cycle. */
export function withEdge(order: Order, earlier: number, later: number): Order | undefined {
  if (precedes(order, later, earlier)) return undefined;
  if (precedes(order, earlier, later)) return order;
  const added = upTo(order, earlier);
  return order.map((before, segment) => (segment === later || has(before, later) ? before | added : before));
}

/** Adds a segment right after `parents`. It gets the number `at`, and those from there on move up. */
export function withSegment(order: Order, at: number, parents: readonly number[]): Order {
  const before = parents.reduce((bits, parent) => bits | upTo(order, parent), 0n);
  const lower = bit(at) - 1n;
  return order.toSpliced(at, 0, before).map((bits) => (bits & lower) | ((bits & ~lower) << 1n));
}

/** Keeps the paths through the segment. Those with higher numbers move down. */
export function withoutSegment(order: Order, at: number): Order {
  const lower = bit(at) - 1n;
  return order.toSpliced(at, 1).map((bits) => (bits & lower) | ((bits >> 1n) & ~lower));
}

/** Makes each choice that has one way left. `undefined` if one has none. */
export function propagate(constraints: Constraints): Constraints | undefined {
  let { order, choices } = constraints;
  for (let before: Order | undefined; before !== order; ) {
    before = order;
    const open: Choice[] = [];
    for (const choice of choices) {
      const { rival, writer, reader } = choice;
      let next: Order | undefined = order;
      if (precedes(order, writer, rival)) next = withEdge(order, reader, rival);
      else if (precedes(order, rival, reader)) next = withEdge(order, rival, writer);
      else open.push(choice);
      if (next === undefined) return undefined;
      order = next;
    }
    choices = open;
  }
  return { order, choices };
}

/** Whether some serial order meets them all. Each choice's writer must already precede its reader. */
export function isSatisfiable(constraints: Constraints): boolean {
  const pending = [constraints];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const narrowed = propagate(next);
    if (narrowed === undefined) continue;
    const [choice, ...choices] = narrowed.choices;
    if (choice === undefined) return true;
    const { rival, writer, reader } = choice;
    for (const order of [withEdge(narrowed.order, reader, rival), withEdge(narrowed.order, rival, writer)]) {
      if (order !== undefined) pending.push({ order, choices });
    }
  }
  return false;
}
