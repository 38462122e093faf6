import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Name } from '../../../core/calculus/name.js';
import { Undecided, Violation } from '../../../core/calculus/property.js';
import { lemmaHolds } from '../../../test/support/lemmas.js';
import { semilattice } from './semilattice.js';
import { serializability } from './serializability.js';
import { snapshotIsolation } from './snapshot-isolation.js';

const RUNS = Number(process.env.LEMMA_RUNS ?? 1);

/** A history that forgets nothing, judged straight from the definitions. */
class Diagram {
  main = Name.root('revision');
  locations = [0, 1, 2].map((number) => this.main.child('ref', number));
  segments = [];
  revisions = new Map();
  store = new Map();
  /** Events, and handles that die. */
  log = [];
  isIsolated = true;

  constructor(isShared) {
    this.isShared = isShared;
    this.revisions.set(this.main, { segment: this.segment([]), sees: new Map(), wrote: new Set() });
    for (const location of this.locations) this.write(this.main, location);
  }

  segment(parents) {
    const segment = { accesses: [], ancestors: new Set(parents.flatMap(({ ancestors }) => [...ancestors])) };
    segment.ancestors.add(segment);
    this.segments.push(segment);
    return segment;
  }

  write(revision, location) {
    const { segment, sees, wrote } = this.revisions.get(revision);
    const write = { location };
    segment.accesses.push(write);
    sees.set(location, write);
    wrote.add(location);
    this.store.set(location, write);
    this.log.push({ type: 'write', revision, location, value: 0, cause: 'set', isShared: this.isShared });
  }

  read(revision, location) {
    const { segment, sees } = this.revisions.get(revision);
    const returned = (this.isShared ? this.store : sees).get(location);
    segment.accesses.push({ location, returned });
    this.isIsolated &&= returned === sees.get(location);
  }

  fork(revision) {
    const parent = this.revisions.get(revision);
    const child = revision.child('revision', this.segments.length);
    const segment = this.segment([parent.segment]);
    this.revisions.set(child, { segment, sees: new Map(parent.sees), wrote: new Set() });
    parent.segment = this.segment([parent.segment]);
    this.log.push({ type: 'fork', revision, child });
  }

  join(revision, joinee) {
    const [joiner, joined] = [revision, joinee].map((handle) => this.revisions.get(handle));
    for (const location of joined.wrote) {
      joiner.sees.set(location, joined.sees.get(location));
      joiner.wrote.add(location);
    }
    joiner.segment = this.segment([joiner.segment, joined.segment]);
    this.log.push({ type: 'join', revision, joinee });
  }

  play([action, who, what]) {
    const handles = [...this.revisions.keys()];
    const revision = handles[who % handles.length];
    const others = handles.filter((handle) => handle !== revision && handle !== this.main);
    const other = others[what % others.length];
    const location = this.locations[what % this.locations.length];
    if (action === 'fork') this.fork(revision);
    if (action === 'write' && location) this.write(revision, location);
    if (action === 'read' && location) {
      this.read(revision, location);
      this.log.push({ type: 'read', revision, location, value: 0 });
    }
    if (action === 'lose ref' && location) {
      this.locations = this.locations.filter((each) => each !== location);
      this.log.push(location);
    }
    if (action === 'join' && other) this.join(revision, other);
    if ((action === 'join' || action === 'lose revision') && other) {
      this.revisions.delete(other);
      this.log.push(other);
    }
  }

  close() {
    const main = this.revisions.get(this.main);
    main.segment = this.segment([main.segment]);
    for (const location of main.sees.keys()) this.read(this.main, location);
  }

  isSemilattice() {
    return this.segments.every((left) =>
      this.segments.every((right) => {
        const common = [...left.ancestors].filter((segment) => right.ancestors.has(segment));
        return common.some(({ ancestors }) => ancestors.size === common.length);
      }),
    );
  }

  isSerializable(left = this.segments, store = new Map()) {
    const ready = left.filter((next) => left.every((other) => other === next || !next.ancestors.has(other)));
    const idle = ready.find(({ accesses }) => accesses.length === 0);
    const canRun = (next) => {
      const after = new Map(store);
      for (const access of next.accesses) {
        if (access.returned === undefined) after.set(access.location, access);
        else if (access.returned !== after.get(access.location)) return false;
      }
      return this.isSerializable(
        left.filter((segment) => segment !== next),
        after,
      );
    };
    return left.length === 0 || (idle ? canRun(idle) : ready.some(canRun));
  }
}

/** The monitor's explanation of the diagram's fault; `null` if it finds none. */
function judge(monitor, { log, main }, isClosed) {
  const state = { main, use: () => () => 0, has: () => false };
  const steps = [];
  let memory = monitor.initial;
  for (const entry of log) {
    if (entry instanceof Name) memory = monitor.forget(monitor.forget(memory, entry), entry);
    else steps.push({ number: steps.length + 1, events: [entry], position: null });
    if (monitor.watches[entry.type]) memory = monitor.observe(memory, entry);
    if (memory instanceof Undecided) throw new Error(memory.reason);
    if (memory instanceof Violation) break;
  }
  const verdict =
    memory instanceof Violation ? memory : monitor.end?.(memory, isClosed ? 'done' : 'error', state);
  const show = (shown) => (shown instanceof Name ? `${shown.kind}-${shown.number}` : String(shown));
  return verdict === undefined ? null : monitor.explain(verdict.fault, { steps, state, show });
}

function diagramOf(moves, isShared) {
  const diagram = new Diagram(isShared);
  for (const move of moves) diagram.play(move);
  return diagram;
}

function moves(weights, maxLength) {
  const actions = Object.entries(weights).flatMap(([action, weight]) => Array(weight).fill(action));
  const move = fc.tuple(fc.constantFrom(...actions), fc.nat(59), fc.nat(59));
  return fc.array(move, { maxLength, size: 'max' });
}

const accessing = moves({ fork: 4, join: 3, read: 4, write: 5, 'lose ref': 1, 'lose revision': 1 }, 36);
const branching = moves({ fork: 6, join: 4, 'lose revision': 1 }, 24);

describe.each([
  ['snapshot-isolation', snapshotIsolation, accessing, (diagram) => diagram.isIsolated],
  ['serializability', serializability, accessing, (diagram) => diagram.isSerializable()],
  ['semilattice', semilattice, branching, (diagram) => diagram.isSemilattice()],
])('%s', (_name, monitor, arbitrary, holds) => {
  it('agrees with its definition, though it forgets', { timeout: 60_000 }, () => {
    const verdicts = { true: 0, false: 0 };
    function isAgreedToHold(played, isShared, isClosed) {
      const diagram = diagramOf(played, isShared);
      if (isClosed) diagram.close();
      const verdict = holds(diagram);
      expect(judge(monitor, diagram, isClosed) === null).toBe(verdict);
      verdicts[verdict]++;
      return verdict;
    }
    // A move that breaks the property is taken back, so that histories get long and stay close to failing.
    const agrees = fc.property(arbitrary, fc.boolean(), (offered, isShared) => {
      const played = [];
      for (const move of offered) {
        if (!isAgreedToHold([...played, move], isShared, false)) continue;
        played.push(move);
        isAgreedToHold(played, isShared, true);
      }
    });
    fc.assert(agrees, { numRuns: 80, seed: 1 });
    expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(10);
  });
});

describe.each([
  [snapshotIsolation.impliedBy, accessing, (diagram) => diagram.isIsolated],
  [serializability.impliedBy, accessing, (diagram) => diagram.isSerializable()],
  [semilattice.impliedBy, branching, (diagram) => diagram.isSemilattice()],
])('the lemma $name', (lemma, arbitrary, holds) => {
  it('is met only by histories that have its property', { timeout: 60_000 * RUNS }, () => {
    const verdicts = { true: 0, false: 0 };
    function isMet(played, isShared, isClosed) {
      const diagram = diagramOf(played, isShared);
      const verdict = lemmaHolds(lemma, diagram.main, diagram.log, isClosed ? 'done' : 'error', () => 0);
      if (isClosed) diagram.close();
      if (verdict) expect(holds(diagram)).toBe(true);
      verdicts[verdict]++;
      return verdict;
    }
    const isSound = fc.property(arbitrary, fc.nat(9), (offered, kind) => {
      const played = [];
      for (const move of offered) {
        if (!isMet([...played, move], kind === 0, false)) continue;
        played.push(move);
        isMet(played, kind === 0, true);
      }
    });
    fc.assert(isSound, { numRuns: 80 * RUNS, seed: 1 });
    expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(10);
  });
});

it('finds that no serial order fits although no single edge is forced', () => {
  const diagram = new Diagram(true);
  const { main } = diagram;
  for (let count = 0; count < 15; count++) diagram.fork(main);
  // For each of five locations, a rival k, a writer w and a reader r.
  const named = ([role, number]) => [...diagram.revisions.keys()][3 * number - 'kwr'.indexOf(role)];
  let locations = 3;
  function pass(writers, reader) {
    const location = main.child('ref', locations++);
    for (const writer of writers) diagram.write(named(writer), location);
    diagram.read(named(reader), location);
    diagram.log.push({ type: 'read', revision: named(reader), location, value: 0 });
  }
  const ifRivalIsFirst = 'w2>k1 w1>k2 w3>k1 w1>k3 k2>r3 k3>r2';
  const ifRivalIsLast = 'w4>r1 k1>k4 w5>r1 k1>k5 k4>r5 k5>r4';
  for (const edge of `${ifRivalIsFirst} ${ifRivalIsLast}`.split(' ')) pass([edge.slice(0, 2)], edge.slice(3));
  for (const number of [1, 2, 3, 4]) pass([`k${number}`, `w${number}`], `r${number}`);
  expect(judge(serializability, diagram, false)).toBeNull();
  pass(['k5', 'w5'], 'r5');
  const { anomaly, evidence } = judge(serializability, diagram, false);
  expect([anomaly, evidence.length]).toEqual(['no serial order', 15]);
});

it('gives up on serializability when an endless history cannot be forgotten', () => {
  const diagram = new Diagram(false);
  const { main, locations } = diagram;
  for (let round = 0; round < 501; round++) {
    diagram.fork(main);
    diagram.write(main, locations[0]);
    const child = [...diagram.revisions.keys()].at(-1);
    if (round > 0) diagram.join(main, child);
  }
  expect(() => judge(serializability, diagram, false)).toThrow(/can still take part in a cycle/);
});
