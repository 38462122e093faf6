import type { Address, Pending } from '../../../../runtime/toolkit.js';
import { Edge, type Edges } from '../edges.js';
import { type NodeHandle, type Running, Version } from '../records.js';

/** `again`: it holds more nodes, or has waited, and must work off what it holds before it asks again. */
export type Completion = 'complete' | 'again' | 'abort';

/** How transactions are kept apart. The propagation inside one is the same under every scheme. */
export interface Scheme {
  /** Comes before framing. */
  begin(running: Running, inputs: readonly NodeHandle[]): Pending<null>;
  /** Comes after it. */
  startExecuting(transaction: Address<'transaction'>): void;
  find(transaction: Address<'transaction'>, node: Address<'node'>): Address<'version'> | null;
  /** Like `find`, but makes a mark if there is no version. */
  place(transaction: Address<'transaction'>, node: Address<'node'>): Address<'version'>;
  /** Makes a placeholder, with all the node's dependents unframed. Gives `null` if there was one. */
  hold(transaction: Address<'transaction'>, node: Address<'node'>): Address<'version'> | null;
  /** For a version that is not known to be stable. After a suspension, ask again. */
  awaitStable(version: Address<'version'>): Pending<null>;
  /** Turns a placeholder into a mark, or into a write of its `written`. */
  clear(version: Address<'version'>, kind: number): void;
  /** These three change the edges into the node of a version under evaluation. */
  discover(version: Address<'version'>, source: Address<'node'>): void;
  drop(version: Address<'version'>, source: Address<'node'>): void;
  setDependencies(version: Address<'version'>, dependencies: Edges): void;
  complete(transaction: Address<'transaction'>): Pending<Completion>;
  /** When no transaction is under way. */
  finalValue(node: Address<'node'>): Address<'box'> | null;
}

/**
 * Gives a transaction placeholders on `start` and on all that is reachable from it, and puts the new
 * ones in front of the list `held`, dependencies first. Until a placeholder joins that list, its
 * `nextHeld` is the way back of the depth-first walk.
 */
export function frame(
  scheme: Scheme,
  transaction: Address<'transaction'>,
  start: Address<'node'>,
  held: Address<'version'> | null,
): Address<'version'> | null {
  let first = held;
  let version = scheme.hold(transaction, start);
  while (version !== null) {
    const edge = Version.unframed.get(version);
    if (edge === null) {
      const back = Version.nextHeld.get(version);
      Version.nextHeld.set(version, first);
      first = version;
      version = back;
      continue;
    }
    Version.unframed.set(version, Edge.next.get(edge));
    const dependent = scheme.hold(transaction, Edge.node.follow(edge));
    if (dependent === null) continue;
    Version.nextHeld.set(dependent, version);
    version = dependent;
  }
  return first;
}
