// A second implementation of the program's properties, which shares nothing with the search. It walks the plain
// rules, and decides fairness by a greatest fixed point where the explorer uses components.
import { printValue } from '../../core/values/print.js';
import { Execution } from '../../explorer/execution/execution.js';
import { Fingerprints } from '../../explorer/execution/fingerprint.js';

/** The printed contents of the handles that the program has bound to `names` so far. */
function valuesOf(execution, names) {
  const { calculus } = execution.model.semantics;
  const handles = execution.steps.flatMap(({ transition }) => transition.after.created());
  const entries = handles.flatMap((handle) => {
    const name = execution.show(handle);
    const value = names.includes(name) ? calculus.contents(execution.state, handle) : undefined;
    return value === undefined ? [] : [[name, printValue(value)]];
  });
  return Object.fromEntries(entries);
}

/** The states, the first one first; `null` if there are more than `most`. An edge that raises an error has no `to`. */
export function plainGraph(model, names, most) {
  const execution = Execution.start(model);
  const fingerprints = new Fingerprints();
  const nodes = new Map();
  function visit() {
    const values = valuesOf(execution, names);
    const steps = execution.enabled();
    const threads = steps.map(({ thread }) => thread);
    const key = JSON.stringify([fingerprints.of(execution.state, execution.tables), values, threads]);
    if (nodes.has(key) || nodes.size > most) return nodes.get(key);
    const node = { values, status: execution.outcome()?.status, edges: [] };
    nodes.set(key, node);
    for (const [index, thread] of threads.entries()) {
      execution.take(execution.enabled()[index]);
      node.edges.push({ thread, to: execution.failure === null ? visit() : undefined });
      execution.back();
    }
    return node;
  }
  visit();
  return nodes.size > most ? null : [...nodes.values()];
}

/** Those of `within` from which a way inside it leads to one of `goals`. */
function leadingTo(goals, within) {
  const found = new Set(goals);
  for (let size = -1; size < found.size; ) {
    size = found.size;
    for (const node of within) {
      if (node.edges.some(({ to }) => found.has(to))) found.add(node);
    }
  }
  return [...found];
}

/** Those of `nodes` from which a fair execution stays among them for ever. */
function stayingFairly(nodes) {
  const threads = [...new Set(nodes.flatMap(({ edges }) => edges.map(({ thread }) => thread)))];
  const serves = ({ edges }, waiter) => {
    const isEnabled = edges.some(({ thread }) => thread === waiter);
    return edges.some(({ thread, to }) => nodes.includes(to) && (thread === waiter || !isEnabled));
  };
  const served = threads.map((waiter) =>
    leadingTo(
      nodes.filter((node) => serves(node, waiter)),
      nodes,
    ),
  );
  const kept = nodes.filter((node) => node.edges.length > 0 && served.every((some) => some.includes(node)));
  return kept.length === nodes.length ? kept : stayingFairly(kept);
}

/** The states from which some fair execution never makes the test true. */
function avoiding(test, graph) {
  const nodes = graph.filter((node) => !test(node));
  const ends = nodes.filter(({ edges }) => edges.length === 0 || edges.some(({ to }) => to === undefined));
  return leadingTo([...ends, ...stayingFairly(nodes)], nodes);
}

/** A test is `{ names, isTrue(values) }`. */
export function plainVerdict(graph, kind, tests) {
  const isInForce = ({ values }) => tests.every(({ names }) => names.every((name) => name in values));
  const [first, second] = tests.map((test) => (node) => isInForce(node) && test.isTrue(node.values));
  const judges = {
    always: () => graph.filter(isInForce).every(first),
    reachable: () => graph.some(first),
    finally: () => graph.filter(({ status }) => status === 'done').every(first),
    eventually: () => !avoiding(first, graph).includes(graph[0]),
    'leads-to': () => !avoiding(second, graph).some(first),
    'fair-termination': () => stayingFairly(graph).length === 0,
  };
  return judges[kind]() ? 'holds' : 'fails';
}
