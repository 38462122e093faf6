import {
  atLine,
  type Evidence,
  entryOf,
  equals,
  eventsOf,
  type Handle,
  type HandleMap,
  monitor,
  noEntries,
  ProgramError,
  type Property,
  type Show,
  SortedSet,
  type Story,
  Violation,
  withEntry,
  withoutEntry,
} from '../../core/index.js';
import type { EventOf, LVishEvent } from './events.js';
import { caught, joinCaller } from './joins.js';
import { bottomOf, type Element, hasPart, join, type Semilattice, semilatticeOf } from './lattice.js';

interface Descent {
  readonly change: EventOf<'change'>;
  /** The old contents joined with the new. */
  readonly joined: Element | ProgramError;
}

function historyOf(story: Story, { lvar }: EventOf<'change'>): Evidence[] {
  const { show } = story;
  return eventsOf<LVishEvent, 'change'>(story, 'change')
    .filter(({ event }) => event.lvar === lvar && !equals(event.before.contents, event.after.contents))
    .map(({ event: { before, after }, step }) => ({
      text: `${show(step.thread)} took ${show(lvar)} from ${show(before.contents)} to ${show(after.contents)}`,
      step,
    }));
}

const monotonicity = monitor<null, EventOf<'change'>, Descent>({
  name: 'monotonicity',
  summary: "every change of an LVar's contents goes up its lattice",
  initial: null,
  // Puts are swapped only on built-in lattices under monotone rules, where both orders go up.
  about: { events: ['change'], absence: 'no LVar changed' },
  watches: { change: 'unordered' },
  observe(memory, change, tools) {
    const [before, after] = [change.before.contents, change.after.contents];
    if (equals(before, after)) return memory;
    const joined = caught(() => join(change.lattice, before, after, joinCaller(tools)));
    if (!(joined instanceof ProgramError) && equals(joined, after)) return memory;
    return new Violation({ change, joined });
  },
  explain({ change, joined }, story) {
    const { show } = story;
    const step = story.steps.at(-1);
    const [before, after] = [show(change.before.contents), show(change.after.contents)];
    const write = `${show(step?.thread)} took ${show(change.lvar)} from ${before} to ${after}${atLine(step)}`;
    const reason =
      joined instanceof ProgramError
        ? `and the two cannot be compared: ${before} ⊔ ${after} raises error:${joined.kind} (${joined.message})`
        : `but ${before} ⋢ ${after}: their join is ${show(joined)}, not ${after}`;
    return {
      anomaly: 'non-monotonic write',
      summary: `${write}, ${reason}. A threshold that was reached before this write need not be reached after it.`,
      evidence: historyOf(story, change),
    };
  },
});

/** An element, or the join of two terms. */
export type Term = { readonly element: Element } | { readonly joins: readonly [Term, Term] };

interface Equation {
  readonly law: 'identity' | 'idempotence' | 'commutativity' | 'associativity';
  readonly sides: readonly [Term, Term];
}

/** An instance of a law that does not hold, with what its two sides come to. */
export interface BrokenLaw extends Equation {
  readonly values: readonly [Element | ProgramError, Element | ProgramError];
}

function joined(left: Term, right: Term): Term {
  return { joins: [left, right] };
}

function evaluate(lattice: Semilattice, term: Term): Element {
  if ('element' in term) return term.element;
  return lattice.join(evaluate(lattice, term.joins[0]), evaluate(lattice, term.joins[1]));
}

/** The instances of the four laws that involve `added`, the simplest first. */
function* equations(bottom: Term, earlier: readonly Term[], added: Term): Generator<Equation> {
  yield { law: 'identity', sides: [joined(bottom, added), added] };
  yield { law: 'idempotence', sides: [joined(added, added), added] };
  for (const other of earlier) {
    yield { law: 'commutativity', sides: [joined(other, added), joined(added, other)] };
  }
  const all = [...earlier, added];
  for (const a of all) {
    for (const b of all) {
      for (const c of a === added || b === added ? all : [added]) {
        yield { law: 'associativity', sides: [joined(joined(a, b), c), joined(a, joined(b, c))] };
      }
    }
  }
}

/** A law that fails once `added` joins elements among which the laws hold. */
export function findBrokenLaw(
  lattice: Semilattice,
  earlier: readonly Element[],
  added: Element,
): BrokenLaw | undefined {
  const terms = earlier.map((element) => ({ element }));
  for (const equation of equations({ element: lattice.zero }, terms, { element: added })) {
    const left = caught(() => evaluate(lattice, equation.sides[0]));
    const right = caught(() => evaluate(lattice, equation.sides[1]));
    if (left instanceof ProgramError || right instanceof ProgramError || !lattice.equals(left, right)) {
      return { ...equation, values: [left, right] };
    }
  }
  return undefined;
}

function elementsIn(term: Term): Element[] {
  return 'element' in term ? [term.element] : term.joins.flatMap(elementsIn);
}

function termText(term: Term, show: (element: Element) => string): string {
  if ('element' in term) return show(term.element);
  const operands = term.joins.map((part) =>
    'joins' in part ? `(${termText(part, show)})` : termText(part, show),
  );
  return operands.join(' ⊔ ');
}

interface Lawlessness extends BrokenLaw {
  readonly lvar: Handle;
}

const BREACHES: Readonly<Record<BrokenLaw['law'], string>> = {
  identity: 'does not have its bottom as an identity',
  idempotence: 'is not idempotent',
  commutativity: 'is not commutative',
  associativity: 'is not associative',
};

function breachText({ law, sides, values }: BrokenLaw, show: Show): string {
  const [left, right] = sides.map((side) => termText(side, show));
  const error = values.find((value) => value instanceof ProgramError);
  if (error !== undefined) {
    return `is not total: ${error === values[0] ? left : right} raises error:${error.kind}`;
  }
  const contrast = 'element' in sides[1] ? `not ${right}` : `but ${right} = ${show(values[1])}`;
  return `${BREACHES[law]}: ${left} = ${show(values[0])}, ${contrast}`;
}

/** Where each element of the broken equation came from. */
function originsOf({ lvar, sides }: Lawlessness, story: Story): Evidence[] {
  const { show } = story;
  const puts = eventsOf<LVishEvent, 'put'>(story, 'put').filter(({ event }) => event.lvar === lvar);
  const elements = SortedSet.from(sides.flatMap(elementsIn)).toArray();
  return elements.map((element) => {
    const step = puts.find(({ event }) => equals(event.element, element))?.step;
    if (step === undefined) return { text: `${show(element)} is the bottom of ${show(lvar)}` };
    return { text: `${show(step.thread)} put ${show(element)} to ${show(lvar)}`, step };
  });
}

/** It remembers each LVar's bottom and the elements put to it. Only a `:custom` join can break a law. */
const latticeLaws = monitor<HandleMap<SortedSet>, EventOf<'new' | 'put'>, Lawlessness>({
  name: 'lattice-laws',
  summary:
    "each LVar's join is idempotent, commutative and associative, with bottom as its identity, on the elements put to it",
  initial: noEntries,
  watches: { new: 'unordered', put: 'unordered' },
  observe(memory, event, tools) {
    const { lvar } = event;
    if (!hasPart(event.lattice, 'custom')) return memory;
    const lattice = semilatticeOf(event.lattice, joinCaller(tools));
    const element = event.type === 'new' ? lattice.zero : event.element;
    const earlier = entryOf(memory, lvar) ?? SortedSet.empty;
    if (earlier.has(element)) return memory;
    const broken = findBrokenLaw(lattice, earlier.toArray(), element);
    if (broken !== undefined) return new Violation({ ...broken, lvar });
    return withEntry(memory, lvar, earlier.add(element));
  },
  forget: withoutEntry,
  explain(fault, story) {
    const creation = eventsOf<LVishEvent, 'new'>(story, 'new').find(({ event }) => event.lvar === fault.lvar);
    const subject = `The join of ${story.show(fault.lvar)}${atLine(creation?.step)}`;
    const error = fault.values.find((value) => value instanceof ProgramError);
    return {
      anomaly: 'lawless join',
      summary: `${subject} ${breachText(fault, story.show)}. It is no least upper bound, so the determinism theorems do not apply.`,
      evidence: [...originsOf(fault, story), ...(error === undefined ? [] : [{ text: error.message }])],
    };
  },
});

/** Associativity takes cubic time, and a lawless join can generate elements without end. */
const MOST_ELEMENTS = 64;

type Use = EventOf<'new' | 'put' | 'get' | 'listen'>;

function elementsUsed(use: Use): readonly Element[] {
  switch (use.type) {
    case 'new':
      return [bottomOf(use.lattice)];
    case 'put':
      return [use.element];
    case 'get':
      return use.thresholds;
    case 'listen':
      return use.events;
  }
}

/** Adds elements to a lawful set that is closed under joins, and closes it again. */
function extended(
  lattice: Semilattice,
  closed: SortedSet,
  added: readonly Element[],
): SortedSet | Violation<string> {
  const waiting = [...added];
  let known = closed;
  for (const element of waiting) {
    if (known.has(element)) continue;
    if (known.size === MOST_ELEMENTS)
      return new Violation('A :custom lattice has too many elements to check.');
    const earlier = known.toArray();
    const broken = findBrokenLaw(lattice, earlier, element);
    if (broken !== undefined) return new Violation(`A :custom join breaks the law of ${broken.law}.`);
    waiting.push(...earlier.map((other) => lattice.join(other, element)));
    known = known.add(element);
  }
  return known;
}

/**
 * The theorems' premise. `lattice-laws` is too weak for that: a join can obey the laws on the elements
 * put, and break them on a threshold, an event, or the join of two puts.
 */
export const lawfulLattices = monitor<HandleMap<SortedSet>, Use | EventOf<'join-error'>>({
  name: 'lawful-lattices',
  summary: 'each join obeys the lattice laws on all the elements that the program uses, and on their joins',
  initial: noEntries,
  watches: {
    new: 'unordered',
    put: 'unordered',
    get: 'unordered',
    listen: 'unordered',
    'join-error': 'unordered',
  },
  observe(memory, event, tools) {
    if (event.type === 'join-error') return new Violation('A :custom join raises an error.');
    if (!hasPart(event.lattice, 'custom')) return memory;
    const lattice = semilatticeOf(event.lattice, joinCaller(tools));
    const closed = extended(lattice, entryOf(memory, event.lvar) ?? SortedSet.empty, elementsUsed(event));
    return closed instanceof Violation ? closed : withEntry(memory, event.lvar, closed);
  },
  forget: withoutEntry,
});

export const properties: readonly Property[] = [monotonicity, latticeLaws];
