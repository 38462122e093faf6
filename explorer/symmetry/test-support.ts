// Two ways to hold a claim of symmetry against the facts.
import { isFamily, isSortedByHandle } from '../../core/calculus/handle-collections.js';
import { Name } from '../../core/calculus/name.js';
import type { Lemma, Property } from '../../core/calculus/property.js';
import type { Model } from '../../core/model.js';
import { isComposite, isRecord } from '../../core/structure/digest.js';
import { Engine } from '../engine/engine.js';
import type { Firing, Transition } from '../engine/transition.js';
import { findFault } from '../execution/find-fault.js';
import { returnsTo } from '../execution/loops.js';
import { defaultLimits } from '../options.js';
import { finish } from '../search/budget.js';
import { Findings } from '../search/findings.js';
import { InvariantWatcher } from '../search/invariant-watcher.js';
import { LemmaWatcher } from '../search/lemma-watcher.js';
import { MonitorWatcher } from '../search/monitor-watcher.js';
import { randomNumbers } from '../search/random.js';
import type { Search } from '../search/search.js';
import { Walker } from '../search/walker.js';
import { Watcher } from '../search/watcher.js';
import { Searcher } from '../searcher.js';

const LONGEST_WALK = 120;

function pathOf({ creator, kind, number, partner }: Name): string {
  if (creator === null) return '';
  return `${pathOf(creator)}/${kind}${number ?? `(${partner === null ? '' : pathOf(partner)})`}`;
}

function inOrderOfPaths<Item>(items: readonly Item[], nameOf: (item: Item) => unknown): Item[] {
  const path = (item: Item): string => pathOf(nameOf(item) as Name);
  return items.toSorted((left, right) => path(left).localeCompare(path(right)));
}

/** The same for the same cell in two engines, whatever the order of their names. Code is numbered in `seen`. */
function textOf(part: unknown, seen: Map<object, number>): string {
  if (typeof part !== 'object' || part === null) return JSON.stringify(String(part));
  if (part instanceof Name) return `<${pathOf(part)}>`;
  if (Array.isArray(part)) {
    if (isFamily(part)) return `[${part.map((member) => textOf(member, seen)).sort()}]`;
    const items = isSortedByHandle(part) ? inOrderOfPaths(part, (item) => [item].flat()[0]) : part;
    return `[${items.map((item) => textOf(item, seen))}]`;
  }
  if (isRecord(part)) {
    const fields = Object.keys(part).filter((field) => part[field] !== undefined);
    return `{${fields.sort().map((field) => `${field}:${textOf(part[field], seen)}`)}}`;
  }
  if (isComposite(part)) return textOf(part.parts(), seen);
  seen.set(part, seen.get(part) ?? seen.size);
  return `#${seen.get(part)}`;
}

function cellsOf({ layout, row }: Engine, seen: Map<object, number>): string[] {
  const columns = layout.columns.toSorted((left, right) => left.table.name.localeCompare(right.table.name));
  return columns.flatMap(({ table, slots }) => {
    const present = slots.filter(({ place }) => row.values[place] !== 0);
    return inOrderOfPaths(present, ({ owner }) => owner.name).map(
      (slot) => `${table.name} ${pathOf(slot.owner.name)} ${textOf(slot.entryIn(row.values).cell, seen)}`,
    );
  });
}

function labelOf({ owner, transitions, isSafe }: Firing): string {
  return `${pathOf(owner.name)} ${transitions[0]?.rule.name} ${transitions.length} ${isSafe}`;
}

function stepsOf({ transitions }: Firing): readonly Transition[] {
  if (transitions[0]?.among === undefined) return transitions;
  return inOrderOfPaths(transitions, ({ among, choice }) => among?.[choice]);
}

function watcherOf(engine: Engine, property: Property | Lemma | null): Watcher {
  if (property === null) return new Watcher();
  if (property.kind === 'lemma') return new LemmaWatcher(engine, property);
  if (property.kind === 'monitor') return new MonitorWatcher(engine, property);
  return new InvariantWatcher(engine, property, { isReduced: true, maxStates: 1000 });
}

/** All that one random schedule meets, line by line. */
function walk(engine: Engine, property: Property | Lemma | null, seed: number): string[] {
  const random = randomNumbers(seed, 0);
  const walker = new Walker(engine, watcherOf(engine, property), new Findings(), false);
  const lines: string[] = [];
  const seen = new Map<object, number>();
  for (let goesOn = walker.begin(); goesOn && walker.length < LONGEST_WALK; ) {
    walker.judgeState();
    const firings: Firing[] = [];
    if (engine.findEnabled(firings) === 0) walker.rest();
    firings.sort((left, right) => labelOf(left).localeCompare(labelOf(right)));
    lines.push(
      ...cellsOf(engine, seen),
      ...firings.map(labelOf),
      `violated: ${walker.findings.violation !== null}`,
    );
    const firing = firings[Math.floor(random() * firings.length)];
    const steps = firing === undefined ? [] : stepsOf(firing);
    const step = steps[Math.floor(random() * steps.length)];
    if (firing === undefined || step === undefined) break;
    walker.isVisible(firing);
    lines.push(`takes ${labelOf(firing)}`);
    goesOn = walker.take(step);
  }
  const { outcomes, violation, gap } = walker.findings;
  return [...lines, `${[...outcomes.keys()]} ${violation !== null} ${gap?.reason}`];
}

function counterpart(name: Name, main: Name): Name {
  const { creator, kind, number, partner } = name;
  if (creator === null) return main;
  const base = counterpart(creator, main);
  return number === null
    ? base.derived(kind, partner && counterpart(partner, main))
    : base.child(kind, number);
}

/** Follows one schedule twice, with the names in two orders. Gives the first thing that differs, if any does. */
export function orderDependence(
  model: Model,
  property: Property | Lemma | null,
  seed: number,
): string | null {
  const plain = new Engine(model, defaultLimits.maxSteps, true);
  const shuffled = new Engine(model, defaultLimits.maxSteps, true);
  const expected = walk(plain, property, seed);
  const random = randomNumbers(seed, 1);
  for (const { name } of plain.layout.owners) {
    if (name.number !== null) counterpart(name, shuffled.world.main).rank = random();
  }
  const found = walk(shuffled, property, seed);
  const at = expected.findIndex((line, index) => line !== found[index]);
  if (at < 0) return null;
  const step = expected.slice(0, at).findLast((line) => line.startsWith('takes'));
  return `${step}, and then has\n${expected[at]}\nor\n${found[at]}`;
}

/** Throws if a witness does not replay. */
function outcomesOf(searcher: Searcher, search: Search): string[] {
  const found = [...search.findings.outcomes.values()].map(({ outcome, route }) => {
    const execution = searcher.follow(search.scheduleOf(route));
    const isTrue = route.loop === undefined ? execution.outcome()?.text === outcome.text : true;
    if (!isTrue) throw new Error(`the witness of ${outcome.text} ends otherwise`);
    return outcome.text;
  });
  const loops = [search.endless?.(), search.findings.outcomes.get('livelock')?.route];
  for (const route of loops.filter((loop) => loop !== undefined)) {
    const execution = searcher.follow(search.scheduleOf(route));
    if (!returnsTo(execution, execution.loop?.start ?? -1)) throw new Error('a loop does not close');
  }
  return [...found.sort(), ...(search.endless === null ? [] : ['endless'])];
}

export interface Summary {
  /** The outcomes, or whether the property is violated; `null` if the search was cut. */
  readonly ends: readonly string[] | null;
  readonly states: number;
}

/** One search, of which every witness is replayed. */
export function summaryOf(
  model: Model,
  property: Property | null,
  options: { readonly reduction?: 'none'; readonly maxStates: number },
): Summary {
  const searcher = new Searcher(model, options, false);
  if (property === null) {
    const search = finish(searcher.searchOutcomes(options.maxStates));
    return { ends: search.cut === null ? outcomesOf(searcher, search) : null, states: search.states };
  }
  const summarise = (search: Search): Summary => {
    const { states, cut, findings } = search;
    if (findings.violation === null) return { ends: cut === null ? [] : null, states };
    const execution = searcher.follow(search.scheduleOf(findings.violation.route));
    if (findFault(property, execution) === null) throw new Error('the witness shows no violation');
    return { ends: ['violation'], states };
  };
  return finish(searcher.searchFault(property, options.maxStates, summarise));
}

export function withoutSymmetry(model: Model): Model {
  return { ...model, semantics: { ...model.semantics, symmetry: null } };
}
