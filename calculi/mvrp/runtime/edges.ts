import { type Address, defineRecord } from '../../../runtime/toolkit.js';

// Immutable lists of nodes. One that was fetched under a lock can be walked without it.

export const Edge = defineRecord('edge', (field) => ({
  node: field.link<'node'>(),
  next: field.link<'edge'>(),
}));

export type Edges = Address<'edge'> | null;

export function withEdge(edges: Edges, node: Address<'node'>): Address<'edge'> {
  const edge = Edge.create();
  Edge.node.set(edge, node);
  Edge.next.set(edge, edges);
  return edge;
}

/** The nodes of a list, as far as `end`. */
export function nodesOf(edges: Edges, end: Edges = null): Address<'node'>[] {
  const nodes: Address<'node'>[] = [];
  for (let edge = edges; edge !== null && edge !== end; edge = Edge.next.get(edge)) {
    nodes.push(Edge.node.follow(edge));
  }
  return nodes;
}

export function edgesTo(nodes: readonly Address<'node'>[], rest: Edges = null): Edges {
  return nodes.reduceRight<Edges>(withEdge, rest);
}

// To take a node out of a long immutable list is costly, and one update may drop thousands of edges from
// one source. So such changes pile up in front of the list, and are made together.

const Change = defineRecord('change', (field) => ({
  node: field.link<'node'>(),
  isRemoval: field.integer(),
  /** How many more may pile up. */
  room: field.integer(),
  earlier: field.link<'edge' | 'change'>(),
}));

export type Dependents = Address<'edge' | 'change'> | null;

/** A node among the first so many is removed at once. */
const NEAR = 16;

function isChange(dependents: Dependents): dependents is Address<'change'> {
  return dependents !== null && Change.is(dependents);
}

/** The same dependents as a plain list. */
export function settled(dependents: Dependents): Edges {
  return isChange(dependents) ? applyChanges(dependents) : (dependents as Edges);
}

function applyChanges(latest: Address<'change'>): Edges {
  const changes: Address<'change'>[] = [];
  let rest: Dependents = latest;
  for (; isChange(rest); rest = Change.earlier.get(rest)) changes.push(rest);
  const nodes = new Set(nodesOf(rest as Edges));
  for (const change of changes.reverse()) {
    if (Change.isRemoval.get(change) === 1) nodes.delete(Change.node.follow(change));
    else nodes.add(Change.node.follow(change));
  }
  return edgesTo([...nodes]);
}

function withChange(earlier: Dependents, node: Address<'node'>, isRemoval: boolean): Dependents {
  const room = isChange(earlier) ? Change.room.get(earlier) - 1 : nodesOf(earlier as Edges).length;
  const change = Change.create();
  Change.node.set(change, node);
  Change.isRemoval.set(change, isRemoval ? 1 : 0);
  Change.room.set(change, room);
  Change.earlier.set(change, earlier);
  return room > 0 ? change : applyChanges(change);
}

export function withDependent(dependents: Dependents, node: Address<'node'>): Dependents {
  return isChange(dependents) ? withChange(dependents, node, false) : withEdge(dependents as Edges, node);
}

export function withoutDependent(dependents: Dependents, node: Address<'node'>): Dependents {
  const first = isChange(dependents) ? null : (dependents as Edges);
  for (let edge = first, passed = 0; edge !== null && passed < NEAR; edge = Edge.next.get(edge), passed++) {
    if (Edge.node.get(edge) === node) return edgesTo(nodesOf(first, edge), Edge.next.get(edge));
  }
  return withChange(dependents, node, true);
}
