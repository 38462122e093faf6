import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { lemmaHolds } from '../../test/support/lemmas.js';
import { Name } from '../calculus/name.js';
import { Violation } from '../calculus/property.js';
import { handlesIn } from '../structure/digest.js';
import type { Detector } from './detector.js';
import { eventTypes, type HistoryEvent } from './events.js';
import {
  findCycle,
  findDirtyRead,
  findDirtyWrite,
  findLostUpdate,
  findNonRepeatableRead,
  findReadSkew,
  History,
} from './history.js';
import { dependencyCycle } from './serializability.js';
import { dirtyRead, dirtyWrite, lostUpdate, nonRepeatableRead, readSkew } from './snapshot-isolation.js';
import { validationLemmas } from './validation.js';

const root = Name.root('task');
const attemptOf = (number: number) => root.child('attempt', number);
const refOf = (number: number) => root.child('ref', number);

type Move = [thread: number, kind: string, ref: number];

/**
 * Threads run attempts one after another, under no discipline at all. The kinds are a read of the
 * snapshot or the heap, a buffered or an immediate write, commit and abort.
 */
function eventsOf(moves: readonly Move[]): HistoryEvent[] {
  const events: HistoryEvent[] = [];
  const running = new Map<number, { attempt: Name; buffered: Set<Name> }>();
  for (const [thread, kind, number] of moves) {
    const { attempt, buffered } = running.get(thread) ?? {
      attempt: attemptOf(events.length),
      buffered: new Set<Name>(),
    };
    if (!running.has(thread)) events.push({ type: 'begin', attempt, owner: root });
    running.set(thread, { attempt, buffered });
    const access = { attempt, ref: refOf(number), value: 0 };
    if (kind === 's' || kind === 'h')
      events.push({ type: 'read', ...access, source: kind === 's' ? 'snapshot' : 'heap' });
    if (kind === 'b' || kind === 'w') events.push({ type: 'write', ...access });
    if (kind === 'b') buffered.add(access.ref);
    if (kind === 'w') events.push({ type: 'publish', ...access });
    if (kind === 'c') {
      events.push(...[...buffered].map((ref) => ({ type: 'publish' as const, attempt, ref, value: 0 })));
      events.push({ type: 'commit', attempt });
    }
    if (kind === 'a') events.push({ type: 'abort', attempt });
    if (kind === 'c' || kind === 'a') running.delete(thread);
  }
  return events;
}

/** The place of the event at which the detector objects. It is told of each ref once that is dead. */
function firstObjection(detector: Detector, events: readonly HistoryEvent[]) {
  let memory = detector.initial;
  for (const [place, event] of events.entries()) {
    memory = detector.observe(memory, event);
    if (memory instanceof Violation) return place;
    const alive = events.slice(place + 1).map((later) => 'ref' in later && later.ref);
    for (const ref of [0, 1, 2].map(refOf)) {
      if (!alive.includes(ref)) memory = detector.forget(memory, ref);
    }
  }
  return -1;
}

const histories = fc
  .constantFrom('sssbbcc', 'shhbbcca', 'hhwwcca', 'sshhbwccca')
  .chain((kinds) =>
    fc.array(fc.tuple(fc.nat(2), fc.constantFrom(...kinds), fc.nat(2)), {
      minLength: 10,
      maxLength: 30,
      size: 'max',
    }),
  )
  .map(eventsOf);

const detectors = [
  ['dirty read', dirtyRead, findDirtyRead],
  ['dirty write', dirtyWrite, findDirtyWrite],
  ['non-repeatable read', nonRepeatableRead, findNonRepeatableRead],
  ['lost update', lostUpdate, findLostUpdate],
  ['read skew', readSkew, findReadSkew],
  ['cycle', dependencyCycle, findCycle],
] as const;

const sample = fc.sample(histories, { seed: 1, numRuns: 1500, unbiased: true });

it.each(detectors)('spots a %s at the same event as a judge that forgets nothing', (_, detector, find) => {
  let failing = 0;
  for (const events of sample) {
    const place = firstObjection(detector, events);
    expect(find(new History(place < 0 ? events : events.slice(0, place)))).toBeUndefined();
    if (place < 0) continue;
    expect(find(new History(events.slice(0, place + 1)))).toBeDefined();
    failing++;
  }
  expect(failing).toBeGreaterThan(20);
  expect(failing).toBeLessThan(sample.length * 0.8);
});

it.each(detectors)(
  'forgets the attempts that finish beside a long one, when it looks for a %s',
  (_, detector) => {
    const round: Move[] = [
      [1, 's', 0],
      [1, 'b', 0],
      [1, 'b', 1],
      [1, 'c', 0],
      [1, 's', 1],
      [1, 'c', 0],
    ];
    let memory = detector.initial;
    for (const event of eventsOf([[0, 's', 0], ...Array(20).fill(round).flat()])) {
      memory = detector.observe(memory, event);
      expect(memory).not.toBeInstanceOf(Violation);
      expect(handlesIn(memory)?.filter(({ kind }) => kind === 'attempt').length).toBeLessThanOrEqual(3);
    }
  },
);

const lemmas = validationLemmas(Object.fromEntries(eventTypes.map((type) => [type, 'unordered'])));

it.each([
  ['reads', lemmas.ofReads, detectors],
  ['writes', lemmas.ofWrites, detectors.slice(0, -1)],
] as const)('finds no anomaly in a history whose %s are validated', (_, lemma, excluded) => {
  let met = 0;
  for (const events of sample) {
    const lastUse = (ref: unknown) => events.findLastIndex((event) => 'ref' in event && event.ref === ref);
    const log = events.flatMap((event, at) =>
      'ref' in event && lastUse(event.ref) === at ? [event, event.ref] : [event],
    );
    const broken = log.findIndex((_entry, at) => !lemmaHolds(lemma, root, log.slice(0, at + 1), 'error'));
    const accepted = log.slice(0, broken < 0 ? log.length : broken).filter((entry) => 'type' in entry);
    for (const [, , find] of excluded) expect(find(new History(accepted))).toBeUndefined();
    if (broken < 0) met++;
  }
  expect(met).toBeGreaterThan(50);
  expect(met).toBeLessThan(sample.length * 0.8);
});
