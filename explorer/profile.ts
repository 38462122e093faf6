// Says why a search is large. It looks again at some of the stored states, so the search itself pays nothing.
import { controls } from '../core/calculus/table.js';
import type { Control } from '../core/machine/control.js';
import { pollSometimes } from '../core/polling.js';
import { listed } from '../core/wording.js';
import type { Engine } from './engine/engine.js';
import type { Owner } from './engine/parts.js';
import type { Firing } from './engine/transition.js';
import type { ExhaustiveSearch } from './search/exhaustive.js';
import { goesFirst } from './search/expander.js';
import { StubbornSets } from './search/stubborn.js';
import type { Walker } from './search/walker.js';

/** Why a step was one of several ways on from a state; `alone` if it was the only one. */
export type Obstacle = 'conflict' | 'no-footprint' | 'watched' | 'opaque' | 'unreduced' | 'choice' | 'alone';

export interface Cost {
  /** An estimate. Each state is shared out among the steps that the search follows from it. */
  readonly states: number;
  /** How long the rules ran, with the program's code. The search remembers what they did. */
  readonly ms: number;
}

/** The lists are sorted by states, most first. */
export interface Profile {
  /** `alike` is how many threads a search found interchangeable with another. Its `ms` is all its time. */
  readonly searches: readonly (Cost & { readonly subject: string; readonly alike: number })[];
  /** How many states the estimates rest on. */
  readonly surveyed: number;
  readonly rules: readonly (Cost & { readonly rule: string })[];
  readonly lines: readonly (Cost & { readonly line: number; readonly text: string })[];
  readonly obstacles: readonly {
    readonly obstacle: Obstacle;
    readonly rule: string;
    readonly states: number;
  }[];
}

/** Completes "a step by this rule …". */
export const obstacleTexts: Readonly<Record<Obstacle, string>> = {
  conflict: 'may conflict with what another thread can still do',
  'no-footprint': 'has no footprint there, so it counts as conflicting with every thread',
  watched: 'is watched by the property, which has to see it in every order',
  opaque: 'is tried in every order, since a thread holds too many handles to tell what it can reach',
  unreduced: 'is tried in every order, since the search uses no reduction',
  choice: 'chooses among several results',
  alone: 'is the only one that is followed, as in one long run',
};

const MOST_LINES_NAMED = 3;
/** A line with less of the states than this is not worth a mention in the advice. */
const NOTABLE_SHARE = 0.1;

/** Sums of costs by a key. */
class Ledger<Key> {
  private readonly costs = new Map<Key, { states: number; ms: number }>();

  add(key: Key, states: number, ms: number): void {
    const cost = this.costs.get(key) ?? { states: 0, ms: 0 };
    cost.states += states;
    cost.ms += ms;
    this.costs.set(key, cost);
  }

  get sorted(): [Key, Cost][] {
    const rounded = ({ states, ms }: Cost): Cost => ({
      states: Math.round(states),
      ms: Math.round(ms * 10) / 10,
    });
    const costs = [...this.costs].map(([key, cost]): [Key, Cost] => [key, rounded(cost)]);
    return costs.sort(([, left], [, right]) => right.states - left.states || right.ms - left.ms);
  }
}

/** Where the thread stands in the user's text; `undefined` for a key that is no thread. */
function lineOf({ row }: Engine, { slots }: Owner): number | undefined {
  const slot = slots.find(({ column }) => column.table === controls);
  const position = (slot?.entryIn(row.values).cell as Control | undefined)?.site?.position;
  return position === undefined || position.source.isLibrary ? undefined : position.line;
}

function lacksFootprint(engine: Engine, { slots }: Owner): boolean {
  return slots.some((slot) => {
    const entry = slot.entryIn(engine.row.values);
    return entry.rules.some((_, index) => engine.conflicts(slot, entry, index) === null);
  });
}

/** For a firing among those of several threads. */
function obstacleTo({ engine, isReduced }: Walker, { owner, isVisible }: Firing): Obstacle {
  if (!isReduced) return 'unreduced';
  if (isVisible) return 'watched';
  if (lacksFootprint(engine, owner)) return 'no-footprint';
  const { values } = engine.row;
  return engine.layout.subjects.some((slot) => slot.entryIn(values).held.isOpaque) ? 'opaque' : 'conflict';
}

/** The firings that the search follows from the current state, without those that only end it. */
function followedFirings(walker: Walker, stubbornSets: StubbornSets): Firing[] {
  const firings: Firing[] = [];
  const enabled = walker.engine.findEnabled(firings);
  for (const firing of firings) walker.isVisible(firing);
  const first = walker.isReduced ? firings.find(goesFirst) : undefined;
  if (first !== undefined) return [first];
  const chosen = walker.isReduced ? stubbornSets.reduce(firings, enabled) : enabled;
  return firings.slice(0, chosen).filter(({ canGoOn }) => canGoOn);
}

export class Profiler {
  private readonly searches = new Ledger<string>();
  private readonly rules = new Ledger<string>();
  private readonly lines = new Ledger<number>();
  private readonly obstacles = new Map<Obstacle, Ledger<string>>();
  private readonly alike = new Map<string, number>();
  private surveyed = 0;

  constructor(private readonly programText: string) {}

  get profile(): Profile {
    const texts = this.programText.split('\n');
    const obstacles = [...this.obstacles].flatMap(([obstacle, byRule]) =>
      byRule.sorted.map(([rule, { states }]) => ({ obstacle, rule, states })),
    );
    return {
      searches: this.searches.sorted.map(([subject, cost]) => ({
        subject,
        ...cost,
        alike: this.alike.get(subject) ?? 0,
      })),
      surveyed: this.surveyed,
      rules: this.rules.sorted.map(([rule, cost]) => ({ rule, ...cost })),
      lines: this.lines.sorted.map(([line, cost]) => ({
        line,
        text: texts[line - 1]?.trim() ?? '',
        ...cost,
      })),
      obstacles: obstacles.sort((left, right) => right.states - left.states),
    };
  }

  /** A sentence on where most of the states come from, if there is something to say. */
  get diagnosis(): string | undefined {
    const { lines, obstacles } = this.profile;
    const total = obstacles.reduce((sum, { states }) => sum + states, 0);
    const notable = lines.filter(({ states }) => states >= NOTABLE_SHARE * total).slice(0, MOST_LINES_NAMED);
    const [chief] = obstacles;
    if (chief === undefined) return undefined;
    const numbers = notable.map(({ line }) => line).sort((left, right) => left - right);
    const where =
      numbers.length === 0
        ? ''
        : `The states come chiefly from line${numbers.length > 1 ? 's' : ''} ${listed(numbers.map(String))}. `;
    return `${where}Most often a step by the rule ${chief.rule} ${obstacleTexts[chief.obstacle]}`;
  }

  /** Times the engine's rules from now on. */
  time(engine: Engine): void {
    engine.onTimed = (owner, rule, ms) => this.charge(rule.name, lineOf(engine, owner), 0, ms);
  }

  noteSearch(subject: string, states: number, ms: number): void {
    this.searches.add(subject, states, ms);
  }

  /** Looks at up to `most` states of the graph, evenly spread. */
  survey({ walker, graph, subject, alike }: ExhaustiveSearch, most: number): void {
    this.alike.set(subject, alike);
    const { engine } = walker;
    const stubbornSets = new StubbornSets(engine);
    // The rules have not yet been tried in the states that wait, and might never return there.
    const count = Math.min(most, graph.expanded);
    for (let index = 0; index < count; index++) {
      pollSometimes();
      engine.row.load(graph.states, Math.floor((index * graph.expanded) / count));
      const firings = followedFirings(walker, stubbornSets);
      const steps = firings.reduce((sum, { transitions }) => sum + transitions.length, 0);
      const isRace = firings.some(({ owner }) => owner !== firings[0]?.owner);
      for (const firing of firings) {
        const { transitions, owner } = firing;
        const rule = transitions[0]?.rule.name ?? '';
        const states = (graph.size / count) * (transitions.length / steps);
        const isChoice = transitions.length > 1 || (!isRace && steps > 1);
        const obstacle = isChoice ? 'choice' : isRace ? obstacleTo(walker, firing) : 'alone';
        const byRule = this.obstacles.get(obstacle) ?? new Ledger<string>();
        byRule.add(rule, states, 0);
        this.obstacles.set(obstacle, byRule);
        this.charge(rule, lineOf(engine, owner), states, 0);
      }
      this.surveyed++;
    }
  }

  private charge(rule: string, line: number | undefined, states: number, ms: number): void {
    this.rules.add(rule, states, ms);
    if (line !== undefined) this.lines.add(line, states, ms);
  }
}
