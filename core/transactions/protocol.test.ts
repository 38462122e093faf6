import { expect, it } from 'vitest';
import { Name } from '../calculus/name.js';
import { Undecided, Violation } from '../calculus/property.js';
import { isolationProperties } from './properties.js';

const owner = Name.root('thread');
const [a, b] = [0, 1].map((number) => owner.child('attempt', number));
const ref = owner.child('ref', 0);

const made = { type: 'new-ref', ref, value: 0 };
const begin = (attempt) => ({ type: 'begin', attempt, owner });
const read = (attempt, value, source) => ({ type: 'read', attempt, ref, value, source });
const write = (attempt, value) => ({ type: 'write', attempt, ref, value });
const publish = (attempt, value) => ({ type: 'publish', attempt, ref, value });
const commit = (attempt) => ({ type: 'commit', attempt });
const abort = (attempt) => ({ type: 'abort', attempt });
const update = (attempt, value) => [
  begin(attempt),
  write(attempt, value),
  publish(attempt, value),
  commit(attempt),
];

/** What each property makes of an execution that ends well. A handle among the events dies there. */
function verdicts(events, options?) {
  return isolationProperties(options).map((monitor) => {
    let memory = monitor.initial;
    for (const event of events) {
      if (event instanceof Name) memory = monitor.forget(memory, event);
      else if (monitor.watches[event.type]) memory = monitor.observe(memory, event);
      if (memory instanceof Undecided) return memory.reason;
      if (memory instanceof Violation) return 'fails';
    }
    return monitor.end(memory, 'done')?.reason ?? 'holds';
  });
}

it.each([
  ['a snapshot', [made, begin(a), ...update(b, 1), read(a, 0, 'snapshot'), commit(a)]],
  ['the heap', [made, begin(a), ...update(b, 1), read(a, 1, 'heap'), commit(a), read(null, 1, 'heap')]],
  ['a write of its own', [made, begin(a), write(a, null), read(a, null, 'local'), abort(a)]],
  ['on after an abort', [made, begin(a), abort(a), read(a, 0, 'snapshot'), a, ...update(a, 1)]],
])('lets an attempt read %s', (_, events) => {
  expect(new Set(verdicts(events))).toEqual(new Set(['holds']));
});

it.each([
  ['has had no begin', [made, read(a, 0, 'heap')]],
  ['begins twice', [made, ...update(a, 1), ...update(a, 2)]],
  ['follows the commit', [made, begin(a), commit(a), write(a, 1)]],
  ['an aborted attempt commits', [made, begin(a), abort(a), commit(a)]],
  ['has had no publish', [made, begin(a), write(a, 1), commit(a)]],
  ['has no write before it', [made, begin(a), publish(a, 1), commit(a)]],
  ['has no unpublished write', [made, begin(a), read(a, 0, 'local'), commit(a)]],
  ['a source other than heap', [made, read(null, 0, 'snapshot')]],
  ['without a commit or an abort', [made, begin(a)]],
  ['without a commit or an abort', [made, begin(a), a, ...update(b, 1)]],
])('gives up, whatever it checks, with "%s"', (flaw, events) => {
  for (const verdict of [...verdicts(events), ...verdicts(events, { checks: 'structure' })]) {
    expect(verdict).toContain(flaw);
  }
});

it.each([
  ['emits none', []],
  ['has had no new-ref', update(a, 1)],
  ['follows the commit', [made, begin(a), commit(a), read(a, 0, 'heap')]],
  ['two new-ref', [made, made]],
  ["attempt's last write", [made, begin(a), write(a, 1), publish(a, 2), commit(a)]],
  ['source, snapshot,', [made, begin(a), ...update(b, 1), read(a, 1, 'snapshot'), commit(a)]],
  ['source, heap,', [made, begin(a), ...update(b, 1), read(a, 0, 'heap'), commit(a)]],
  ['source, local,', [made, begin(a), write(a, 1), read(a, 2, 'local'), abort(a)]],
])('gives up, unless it checks only the structure, with "%s"', (flaw, events) => {
  for (const verdict of verdicts(events)) expect(verdict).toContain(flaw);
  expect(new Set(verdicts(events, { checks: 'structure' }))).toEqual(new Set(['holds']));
});

it('names a field that is missing or wrong', () => {
  expect(() => verdicts([{ type: 'begin', attempt: a }])).toThrow(
    'begin event whose field owner is not a handle',
  );
  expect(() => verdicts([made, begin(a), read(a, 0, 'memory')])).toThrow('field source');
  expect(() => verdicts([made, read(undefined, 0, 'heap')])).toThrow('field attempt');
});

it('has every order tried unless it is told otherwise, in so many words', () => {
  expect(isolationProperties().map(({ watches }) => watches.commit)).toEqual(Array(7).fill('ordered'));
  expect(() => isolationProperties({ order: false })).toThrow("'ordered' or 'unordered'");
  expect(() => isolationProperties({ check: 'all' })).toThrow('checks');
});
