import {
  certain,
  cycleAnomaly,
  type Dependency,
  type Evidence,
  type Explanation,
  entryOf,
  explainCycle,
  type Handle,
  handleMap,
  keysOf,
  listed,
  type Story,
  same,
  shortestCycle,
} from '../../../core/index.js';
import { isValued } from '../state.js';
import { type Entry, type Log, type Read, readsOf, sharedNode } from './log.js';
import { evidenceOf, Narrator, told } from './narrator.js';
import { bestOrder, candidates, type Isolation, type Misfit, misfitOf, type Prefix } from './orders.js';

/** Why one transaction has to come before another in every order that accounts for the log. */
export interface Constraint extends Dependency<Handle> {
  readonly kind: 'write-read' | 'read-write' | 'real-time' | 'missed-edge' | 'dropped-edge';
  readonly node?: Handle;
}

/** Every write starts from an old read, which tells whose write it replaced. */
function replaces(entry: Entry, { node, source }: Read): boolean {
  const isReplaced = (read: Read): boolean =>
    read.node === node && read.age === 'old' && read.source === source;
  return entry.writes.includes(node) && readsOf(entry).some(isReplaced);
}

function fromRead(log: Log, reader: Handle, read: Read, narrator: Narrator): Constraint[] {
  const { show } = narrator.story;
  const { node, source } = read;
  if (source === reader || !isValued(node)) return [];
  const got = narrator.read(reader, read, keysOf(log.entries));
  const overwriters = keysOf(
    handleMap(log.entries.filter(([other, entry]) => other !== reader && replaces(entry, read))),
  );
  const overwritten = overwriters.map((writer): Constraint => {
    const write = narrator.write(writer, node);
    const reason = `${told(got)}, which ${show(writer)} overwrote${write.place}`;
    return { from: reader, to: writer, kind: 'read-write', node, reason, evidence: evidenceOf(got, write) };
  });
  if (source === null) return overwritten;
  const write = narrator.write(source, node);
  const reason = `${told(write)}, which ${show(reader)} read${got.place}`;
  const evidence = evidenceOf(write, got);
  return [{ from: source, to: reader, kind: 'write-read', node, reason, evidence }, ...overwritten];
}

function fromRealTime(later: Handle, earlier: Handle, narrator: Narrator): Constraint {
  const { show } = narrator.story;
  const evidence = evidenceOf(
    { text: `${show(earlier)} completed`, step: narrator.last('complete', earlier).step },
    { text: `${show(later)} began`, step: narrator.last('begin', later).step },
  );
  const reason = `${show(earlier)} had completed when ${show(later)} began`;
  return { from: earlier, to: later, kind: 'real-time', reason, evidence };
}

/** A writer of `source` that did not evaluate `node` has to stand where there is no edge between them. */
function fromEdge(log: Log, writer: Handle, source: Handle, node: Handle, narrator: Narrator): Constraint[] {
  const { show } = narrator.story;
  const evaluators = handleMap(log.entries.filter(([, { evaluated }]) => keysOf(evaluated).includes(node)));
  if (keysOf(evaluators).includes(writer)) return [];
  const droppers = keysOf(
    handleMap(evaluators.filter(([, entry]) => !entryOf(entry.evaluated, node)?.includes(source))),
  );
  const wasThere = entryOf(log.first, node)?.includes(source) ?? false;
  if (droppers.length !== (wasThere ? 1 : 0)) return [];
  return (wasThere ? droppers : keysOf(evaluators)).map((other): Constraint => {
    const write = narrator.write(writer, source);
    const evaluation = narrator.evaluation(other, node);
    const missed = `${told(write)} without evaluating ${show(node)}`;
    const change = wasThere
      ? `after ${show(other)} ended the dependency of ${show(node)} on ${show(source)}`
      : `before ${show(other)} made ${show(node)} depend on ${show(source)}`;
    const facts = { node, reason: `${missed}, so it belongs ${change}${evaluation.place}` };
    const evidence = evidenceOf(write, evaluation);
    return wasThere
      ? { ...facts, evidence, from: other, to: writer, kind: 'dropped-edge' }
      : { ...facts, evidence, from: writer, to: other, kind: 'missed-edge' };
  });
}

/** Some of the orders that the log forces, the most telling first. They serve explanations only. */
function constraintsOf(log: Log, narrator: Narrator): Constraint[] {
  const evaluated = [...new Set(log.entries.flatMap(([, entry]) => keysOf(entry.evaluated)))];
  const ofReads = log.entries.flatMap(([reader, entry]) =>
    readsOf(entry).flatMap((read) => fromRead(log, reader, read, narrator)),
  );
  const ofEdges = log.entries.flatMap(([writer, { writes }]) =>
    writes.flatMap((source) => evaluated.flatMap((node) => fromEdge(log, writer, source, node, narrator))),
  );
  const ofRealTime = log.entries.flatMap(([later, { after }]) =>
    after.map((earlier) => fromRealTime(later, earlier, narrator)),
  );
  return [...ofReads, ...ofEdges, ...ofRealTime];
}

function entryIn(log: Log, transaction: Handle): Entry {
  return certain(entryOf(log.entries, transaction));
}

/** A transaction that misses its own write fits no state at all. */
function explainMissedWrite(log: Log, narrator: Narrator): Explanation | undefined {
  for (const [transaction, entry] of log.entries) {
    const read = readsOf(entry).find(
      ({ node, age, source }) => age === 'new' && entry.writes.includes(node) && source !== transaction,
    );
    if (read === undefined) continue;
    const got = narrator.read(transaction, read, keysOf(log.entries));
    const write = narrator.write(transaction, read.node);
    const origin = read.source === null ? '' : ` from ${narrator.story.show(read.source)}`;
    const involved = read.source === null ? [transaction] : [transaction, read.source];
    const facts = `${told(got)} as the new value${origin}, although it ${write.verb} ${write.object} itself${write.place}`;
    return {
      anomaly: 'missed own write',
      summary: `Missed own write: ${facts}. No transaction that runs alone does that. ${narrator.introduce(involved)}`,
      evidence: evidenceOf(got, write),
    };
  }
  return undefined;
}

/** Two that write from the same old value. */
function findLostUpdate(log: Log, constraints: readonly Constraint[]): readonly Constraint[] | undefined {
  const overwrites = constraints.filter(
    ({ kind, from, node }) => kind === 'read-write' && entryIn(log, from).writes.includes(certain(node)),
  );
  const nodes = [...new Set(overwrites.map(({ node }) => node))];
  return nodes.map((node) => shortestCycle(overwrites.filter((edge) => edge.node === node))).find(Boolean);
}

/** A cycle over starts and commits. Who missed a write started before its commit, and may have overlapped it. */
function findSnapshotCycle(
  log: Log,
  constraints: readonly Constraint[],
  story: Story,
): Constraint[] | undefined {
  const start = (transaction: Handle): string => `start ${story.show(transaction)}`;
  const commit = (transaction: Handle): string => `commit ${story.show(transaction)}`;
  const between = constraints.flatMap((constraint) => {
    const { from, to, kind, reason } = constraint;
    if (kind !== 'read-write' && kind !== 'missed-edge')
      return [{ from: commit(from), to: start(to), constraint }];
    const missed = { from: start(from), to: commit(to), constraint };
    const shared = sharedNode(entryIn(log, from), entryIn(log, to));
    if (shared === undefined) return [missed];
    const apart = `${reason}, and the two cannot overlap, as both wrote or evaluated ${story.show(shared)}`;
    return [missed, { from: commit(from), to: start(to), constraint: { ...constraint, reason: apart } }];
  });
  const within = keysOf(log.entries).map((each) => ({
    from: start(each),
    to: commit(each),
    constraint: undefined,
  }));
  return shortestCycle([...between, ...within])?.flatMap(({ constraint }) => constraint ?? []);
}

function anomalyOf(cycle: readonly Constraint[]): string {
  const count = (wanted: Constraint['kind']): number => cycle.filter(({ kind }) => kind === wanted).length;
  if (count('missed-edge') + count('dropped-edge') > 0) return 'missed reevaluation';
  if (count('real-time') > 0) return 'real-time inversion';
  return cycleAnomaly(cycle.map(({ kind, node }) => ({ kind, place: node })));
}

function describeMisfit(
  log: Log,
  transaction: Handle,
  misfit: Misfit,
  narrator: Narrator,
): [string, Evidence] {
  const { show } = narrator.story;
  if (misfit.kind === 'read') {
    const got = narrator.read(transaction, misfit.read, keysOf(log.entries));
    const expected =
      misfit.expected === null ? 'the value from before them' : `the write of ${show(misfit.expected)}`;
    return [`${told(got)}, and not ${expected}`, got];
  }
  if (misfit.kind === 'missed') {
    const write = narrator.write(transaction, misfit.dependency);
    return [`${told(write)} and did not evaluate ${show(misfit.node)}, which depends on it`, write];
  }
  if (misfit.kind === 'unevaluated') {
    const text = `${show(transaction)} created ${show(misfit.node)} and did not evaluate it`;
    return [text, { text }];
  }
  const evaluation = narrator.evaluation(transaction, misfit.node);
  const fault =
    misfit.kind === 'repeated' ? 'more than once' : 'although it changed none of its dependencies';
  return [`${told(evaluation)} ${fault}`, evaluation];
}

function describeOtherEdges({ present }: Log, { state }: Prefix, { show }: Story): string {
  const differs = (node: Handle): boolean => !same(entryOf(state.dependencies, node), entryOf(present, node));
  const node = certain([...keysOf(state.dependencies), ...keysOf(present)].find(differs));
  const [serial, real] = [state.dependencies, present].map((graph) => show(entryOf(graph, node) ?? []));
  return `that leaves ${show(node)} with the dependencies ${serial}, and it really has ${real}`;
}

/** For a log in which no single cycle rules out all orders: where the best attempt gets stuck. */
function explainDeadEnd(log: Log, prefix: Prefix, narrator: Narrator): Explanation {
  const { show } = narrator.story;
  const misfits = candidates(log, prefix).flatMap(([transaction, entry]) => {
    const misfit = misfitOf(prefix.state, transaction, entry);
    return misfit === undefined ? [] : [describeMisfit(log, transaction, misfit, narrator)];
  });
  const order = prefix.committed.map(show).join(', ');
  const stuck = order === '' ? 'None can come first' : `After ${order}, none can come next`;
  const problem =
    misfits.length > 0
      ? `${stuck}: ${listed(misfits.map(([text]) => text))}`
      : `Each fits in the order ${order}, but ${describeOtherEdges(log, prefix, narrator.story)}`;
  return {
    anomaly: 'no serial order',
    summary: `No order accounts for the transactions. ${problem}. ${narrator.introduce(keysOf(log.entries))}`,
    evidence: evidenceOf(...misfits.map(([, fact]) => fact)),
  };
}

export function explainNoOrder(log: Log, isolation: Isolation, story: Story): Explanation {
  const narrator = new Narrator(story);
  const missedWrite = explainMissedWrite(log, narrator);
  if (missedWrite !== undefined) return missedWrite;
  const constraints = constraintsOf(log, narrator);
  const lostUpdate = findLostUpdate(log, constraints);
  const cycle =
    lostUpdate ??
    (isolation === 'serial' ? shortestCycle(constraints) : findSnapshotCycle(log, constraints, story));
  if (cycle === undefined) return explainDeadEnd(log, bestOrder(log, 'serial'), narrator);
  const explanation = explainCycle(lostUpdate ? 'lost update' : anomalyOf(cycle), cycle, story.show);
  return {
    ...explanation,
    summary: `${explanation.summary} ${narrator.introduce(cycle.map(({ from }) => from))}`,
  };
}
