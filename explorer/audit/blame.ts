import type { Property } from '../../core/calculus/property.js';
import type { TemporalProperty } from '../../core/calculus/standard-properties.js';
import { certain } from '../../core/errors.js';
import type { Engine } from '../engine/engine.js';
import type { Transition } from '../engine/transition.js';
import type { Accusation } from '../results.js';
import type { Evidence } from './audit-search.js';
import type { LostRun } from './own-runs.js';

type Claim = Pick<Accusation, 'claim' | 'statement'>;

/**
 * If the claims of the chosen threads were true, their first step on the way to the loss could be moved to
 * the front. If they take no step on it, each of the chosen steps could be put before it.
 */
function culpritOf({ choice, onwards }: Evidence): Transition {
  const isChosen = ({ key }: Transition): boolean => choice.threads.some(({ name }) => name === key);
  const first = choice.steps.find((step) => isChosen(step) && step.failure === null);
  return certain(choice.claim === 'footprint' ? (onwards.find(isChosen) ?? first) : first);
}

function claimOfRule(claim: Evidence['choice']['claim'], rule: string): Claim {
  const statements = {
    safe: `the rule ${rule} is safe: its step commutes with every other, and disables none`,
    anyOrder: `the rule ${rule} is anyOrder: it does not matter which of its successors is taken`,
    footprint: `the footprint of the rule ${rule} covers every thread that can interfere with it`,
  };
  return { claim, statement: statements[claim] };
}

/** Why the property lets the step be moved, if it has a claim of its own about that. */
function claimOfProperty(property: Property | TemporalProperty, { rule, events }: Transition): Claim | null {
  if (property.kind === 'temporal') return null;
  if (property.kind === 'invariant') {
    const statement = `${property.name} observes all that can undo a violation, which a step of ${rule.name} cannot`;
    return { claim: 'observes', statement };
  }
  const event = events.find(({ type }) => property.watches[type] === 'unordered');
  if (event === undefined) return null;
  const statement = `${property.name} watches ${event.type} events as 'unordered': their order changes no verdict`;
  return { claim: 'watches', statement };
}

/** What the tables leave out of who holds what, in the current state. */
function claimsOfTables({ layout, row }: Engine): string[] {
  return layout.columns.flatMap(({ table, slots }) => {
    const entries = slots.map((slot) => slot.entryIn(row.values));
    const narrows = (part: 'held' | 'exposed'): boolean =>
      entries.some((entry) => entry[part] !== entry.mentioned);
    return [
      ...(narrows('held') ? [`the table ${table.name} holds no more than it says`] : []),
      ...(narrows('exposed') ? [`the table ${table.name} exposes no more than it says`] : []),
    ];
  });
}

/** Names the claim behind a loss. The engine is in the state of the choice. */
export function blame(
  engine: Engine,
  property: Property | TemporalProperty | null,
  evidence: Evidence,
): Omit<Accusation, 'loss'> {
  const { claim } = evidence.choice;
  const culprit = culpritOf(evidence);
  const ofRule = claimOfRule(claim, culprit.rule.name);
  const ofProperty = property && claimOfProperty(property, culprit);
  return {
    ...(ofProperty ?? ofRule),
    rule: culprit.rule.name,
    property: property?.name ?? null,
    alternatives: [
      ...(ofProperty === null ? [] : [ofRule.statement]),
      ...(claim === 'footprint' ? claimsOfTables(engine) : []),
    ],
  };
}

/** `before` has the rules of the run's steps up to the safe one. */
export function blameInRuns(
  property: string,
  { rule, missed }: LostRun,
  before: readonly string[],
): Accusation {
  const run = `a run that ${property} makes from the state that it checks`;
  const start = before.length === 0 ? '' : `${before.join(', ')} and then `;
  return {
    ...claimOfRule('safe', rule),
    rule,
    property,
    alternatives: [`a step of ${rule} has no bearing on which threads ${property} lets move`],
    loss: { kind: 'run', text: `${run}, by the rules ${start}${missed.join(', ')}` },
  };
}
