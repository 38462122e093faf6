import {
  entryOf,
  excluding,
  type HandleMap,
  type HandleSet,
  handleMap,
  handleSet,
  noEntries,
  noHandles,
} from '../calculus/handle-collections.js';
import type { Handle } from '../values/handle.js';

/**
 * Which transactions must come before which, for a monitor's memory. It maps a node to all that it
 * reaches and has no empty entries, so graphs with the same paths are the same state.
 *
 *     const graph = withEdge(withEdge(noPrecedence, a, b), b, c);
 *     precedes(withoutNode(graph, b), a, c); // true
 */
export type Precedence = HandleMap<HandleSet>;

export const noPrecedence: Precedence = noEntries;

/** All the nodes to which a path leads from `node`. */
export function successorsOf(graph: Precedence, node: Handle): HandleSet {
  return entryOf(graph, node) ?? noHandles;
}

/** All the nodes from which a path leads to `node`. */
export function predecessorsOf(graph: Precedence, node: Handle): HandleSet {
  return handleSet(graph.filter(([, later]) => later.includes(node)).map(([earlier]) => earlier));
}

export function precedes(graph: Precedence, earlier: Handle, later: Handle): boolean {
  return successorsOf(graph, earlier).includes(later);
}

/** An edge from a node to itself is ignored: a transaction does not conflict with itself. */
export function withEdge(graph: Precedence, from: Handle, to: Handle): Precedence {
  if (from === to || precedes(graph, from, to)) return graph;
  const reached = [to, ...successorsOf(graph, to)];
  const extended = [from, ...predecessorsOf(graph, from)].map(
    (node) => [node, handleSet([...successorsOf(graph, node), ...reached])] as const,
  );
  return handleMap([...graph, ...extended]);
}

/** Adds an edge from each of `sources` to each of `targets`. */
export function withEdges(
  graph: Precedence,
  sources: readonly Handle[],
  targets: readonly Handle[],
): Precedence {
  let extended = graph;
  for (const from of sources) {
    for (const to of targets) extended = withEdge(extended, from, to);
  }
  return extended;
}

/** Forgets a node but keeps the paths through it. Its cycles remain as long as one of their nodes does. */
export function withoutNode(graph: Precedence, node: Handle): Precedence {
  const paths = graph.map(([earlier, later]) => [earlier, excluding(later, node)] as const);
  return handleMap(paths.filter(([earlier, later]) => earlier !== node && later.length > 0));
}

export function hasCycle(graph: Precedence): boolean {
  return graph.some(([node, later]) => later.includes(node));
}
