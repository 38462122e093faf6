// What a get or a handler waits for: threshold sets, paths to IVars, and event sets. Like lattices, these
// are plain values, which the rules and the runtime share.
import {
  checkCollectionSize,
  equals,
  isData,
  Keyword,
  ProgramError,
  SortedMap,
  SortedSet,
  type Value,
  Vector,
  wrongType,
} from '../../core/index.js';
import {
  bottomOf,
  type CallJoin,
  type Element,
  elementOf,
  elementText,
  hasPart,
  isAtOrBelow,
  join,
  type Lattice,
  latticeText,
  partOf,
  top,
} from './lattice.js';

/** The state `[contents frozen]` of an LVar, or a member of a threshold set. */
export interface LVarState {
  readonly contents: Element;
  readonly isFrozen: boolean;
}

export function stateValue({ contents, isFrozen }: LVarState): Vector {
  return Vector.from([contents, isFrozen]);
}

/** The distinct normal forms of the members of a set or a vector, in the order of data. */
function normalMembers(
  collection: Value,
  who: string,
  wanted: string,
  normalise: (member: Value) => Value,
): Value[] {
  if (!(collection instanceof SortedSet || collection instanceof Vector))
    throw wrongType(who, wanted, collection);
  return SortedSet.from(collection.toArray().map(normalise)).toArray();
}

/** The threshold set of `get-lvar`, as unfrozen states. */
export function elementThresholds(lattice: Lattice, thresholds: Value): LVarState[] {
  const normalise = (member: Value): Value => elementOf(lattice, member, 'get-lvar');
  const elements = normalMembers(thresholds, 'get-lvar', 'a set or vector of elements', normalise);
  return elements.map((contents) => ({ contents, isFrozen: false }));
}

/** The threshold set of `get-state`. */
export function stateThresholds(lattice: Lattice, thresholds: Value): LVarState[] {
  const states = normalMembers(thresholds, 'get-state', 'a set or vector of states', (member) => {
    if (!(member instanceof Vector) || member.size !== 2 || typeof member.get(1) !== 'boolean') {
      throw wrongType('get-state', 'each state as [element true] or [element false]', member);
    }
    return member.set(0, elementOf(lattice, partOf(member, 0), 'get-state'));
  });
  return states.map((state) => ({ contents: partOf(state, 0), isFrozen: partOf(state, 1) === true }));
}

export function isStateAtOrBelow(
  lattice: Lattice,
  lower: LVarState,
  upper: LVarState,
  call: CallJoin,
): boolean {
  if (lower.isFrozen) return upper.isFrozen && equals(lower.contents, upper.contents);
  return isAtOrBelow(lattice, lower.contents, upper.contents, call);
}

function areCompatible(lattice: Lattice, first: LVarState, second: LVarState, call: CallJoin): boolean {
  if (first.isFrozen) return isStateAtOrBelow(lattice, second, first, call);
  if (second.isFrozen) return isStateAtOrBelow(lattice, first, second, call);
  return join(lattice, first.contents, second.contents, call) !== top;
}

/** The `error:threshold` of a set that is empty or not pairwise incompatible. */
export function thresholdError(
  lattice: Lattice,
  thresholds: readonly LVarState[],
  call: CallJoin,
): ProgramError | undefined {
  if (thresholds.length === 0) return new ProgramError('threshold', 'a threshold set must not be empty');
  for (const [index, first] of thresholds.entries()) {
    const second = thresholds.slice(index + 1).find((other) => areCompatible(lattice, first, other, call));
    if (second === undefined) continue;
    const both = [first, second].map(
      (state) => `${elementText(state.contents)}${state.isFrozen ? ' (frozen)' : ''}`,
    );
    return new ProgramError(
      'threshold',
      `a threshold set must be pairwise incompatible, but one LVar can reach both ${both.join(' and ')}`,
    );
  }
  return undefined;
}

function stepInto(lattice: Lattice, step: Value): Lattice {
  if (lattice.kind === 'map') {
    if (isData(step)) return lattice.values;
    throw wrongType('get-ivar', 'data as a map key', step);
  }
  if (lattice.kind === 'pair') {
    if (step === 0 || step === 1) return lattice.parts[step];
    throw wrongType('get-ivar', '0 or 1 as a step into a pair', step);
  }
  throw new ProgramError(
    'type',
    `the path of get-ivar goes on past ${latticeText(lattice)}, which has no parts`,
  );
}

/** The value of the `:ivar` at `path` in `contents`, or `null` while it is empty. It checks the path. */
export function ivarAt(lattice: Lattice, contents: Element, path: readonly Value[]): Value {
  let inner = lattice;
  let part = contents;
  for (const step of path) {
    const isPair = inner.kind === 'pair';
    inner = stepInto(inner, step);
    if (part !== null) part = isPair ? partOf(part, step as number) : ((part as SortedMap).get(step) ?? null);
  }
  if (inner.kind === 'ivar') return part;
  throw new ProgramError(
    'type',
    `the path of get-ivar must end at an :ivar, but it ends at ${latticeText(inner)}`,
  );
}

/** What a handler listens for: distinct elements, or the deltas of the contents. */
export type EventSet = readonly Element[] | 'deltas';

/** Reads the argument `Q` of `add-handler` or `freeze-after`. */
export function eventSetOf(lattice: Lattice, events: Value, who: string): EventSet {
  if (events !== Keyword.of('deltas')) {
    const wanted = ':deltas, or a set or vector of elements';
    return normalMembers(events, who, wanted, (member) => elementOf(lattice, member, who));
  }
  if (!hasPart(lattice, 'custom')) return 'deltas';
  throw new ProgramError(
    'type',
    `${who} cannot take :deltas of ${latticeText(lattice)}: a :custom lattice has none`,
  );
}

function tagged(tag: Value, deltas: readonly Value[]): Value[] {
  return deltas.map((delta) => Vector.from([tag, delta]));
}

/** In the order of data. */
export function deltasOf(lattice: Lattice, element: Element): Value[] {
  switch (lattice.kind) {
    case 'max': {
      const length = element === null ? 0 : (element as number) + 1;
      checkCollectionSize(length, ':deltas');
      return Array.from({ length }, (_, delta) => delta);
    }
    case 'ivar':
      return element === null ? [] : [element];
    case 'set':
      return (element as SortedSet).toArray();
    case 'pair':
      return lattice.parts.flatMap((part, index) => tagged(index, deltasOf(part, partOf(element, index))));
    case 'map':
      return (element as SortedMap)
        .entries()
        .flatMap(([key, value]) => tagged(key, deltasOf(lattice.values, value)));
    case 'custom':
      throw new Error('a :custom lattice has no deltas');
  }
}

/** The least element that has this delta. */
export function elementWithDelta(lattice: Lattice, delta: Value): Element {
  switch (lattice.kind) {
    case 'set':
      return SortedSet.from([delta]);
    case 'pair':
      return Vector.from(
        lattice.parts.map((part, index) =>
          index === partOf(delta, 0) ? elementWithDelta(part, partOf(delta, 1)) : bottomOf(part),
        ),
      );
    case 'map':
      return SortedMap.from([[partOf(delta, 0), elementWithDelta(lattice.values, partOf(delta, 1))]]);
    default:
      return delta;
  }
}

/** The events that have occurred when an LVar holds `contents`, in the order of data. */
export function occurredEvents(
  lattice: Lattice,
  events: EventSet,
  contents: Element,
  call: CallJoin,
): Value[] {
  if (events === 'deltas') return deltasOf(lattice, contents);
  return events.filter((event) => isAtOrBelow(lattice, event, contents, call));
}
