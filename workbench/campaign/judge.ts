import { accept, refuse } from '../../core/bad-input.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import { type Semantics, semanticsOf } from '../../core/calculus/semantics.js';
import { type AnyProperty, findProperty } from '../../core/calculus/standard-properties.js';
import type { Theorem } from '../../core/calculus/theorem.js';
import { certain } from '../../core/errors.js';
import { type Model, modelOf, underVariants } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import { audit, check } from '../../explorer/check.js';
import { explore } from '../../explorer/explore.js';
import type { SearchOptions } from '../../explorer/options.js';
import type { Audit, Coverage, Verdict } from '../../explorer/results.js';
import { outcomeDifference, withoutDefault } from '../differences.js';
import { isContended } from './contention.js';
import { judgeLimits } from './limits.js';

/** No limit is one of time, so that a program gets the same judgement on every machine. */
export type JudgeLimits = Pick<SearchOptions, 'maxStates' | 'maxSteps' | 'reduction'>;

export interface JudgeOptions extends JudgeLimits {
  readonly variants?: readonly string[];
  /** Only the theorems about these. One that no theorem is about is claimed of every program. */
  readonly properties?: readonly string[];
  /** In place of theorems: the outcomes are those under these variants, or with `refines` some of those. */
  readonly against?: readonly string[];
  readonly refines?: boolean;
}

/** `unmet` is said of the premise. */
export type Standing = 'held' | 'broken' | 'unmet' | 'undecided';

export interface Judgement extends Coverage {
  /** In the order of `Judge.theorems`. */
  readonly standings: readonly Standing[];
  readonly isContended: boolean;
  readonly audited: Pick<Audit, 'states' | 'claims'>;
}

/** The one theorem of an audit: no claim that the reduction rests on is false. */
const soundReduction: Theorem = { property: 'reduction' };
const auditStandings = { clean: 'held', 'false-claim': 'broken', inconclusive: 'undecided' } as const;

const sameOutcomes: Theorem = { property: 'same-outcomes' };
const refinement: Theorem = { property: 'refinement' };
const comparisonStandings = { agrees: 'held', differs: 'broken', inconclusive: 'undecided' } as const;

function theoremsAbout(
  { theorems }: Semantics,
  properties: readonly string[] | undefined,
): readonly Theorem[] {
  if (properties === undefined) return theorems;
  return properties.flatMap((property) => {
    const stated = theorems.filter((theorem) => theorem.property === property);
    return stated.length > 0 ? stated : [{ property }];
  });
}

function mentionsAvoided({ program }: Model, { premise }: Theorem): boolean {
  return (premise?.avoids ?? []).some((operation) => program.operations.get(operation.name) === operation);
}

function standingOf([conclusion, ...premises]: readonly Verdict['verdict'][]): Standing {
  if (premises.includes('fails')) return 'unmet';
  if (conclusion === 'unknown' || premises.includes('unknown')) return 'undecided';
  return conclusion === 'holds' ? 'held' : 'broken';
}

/**
 * Holds programs against the theorems of a calculus or against other variants, or audits its claims on them.
 * An unknown name or a bad program throws `BadInput`.
 *
 *     const judge = new Judge(chocola, { variants: ['no-isolation'], properties: ['no-lost-update'] });
 *     judge.judge(text).standings; // ['broken']
 */
export class Judge {
  readonly semantics: Semantics;
  readonly theorems: readonly Theorem[];
  /** For searches that give answers. Where claims are being audited, these trust none. */
  readonly limits: JudgeLimits;
  readonly isAudit: boolean;
  /** The variants of the other side, if outcomes are compared. */
  readonly against: readonly string[] | undefined;
  readonly refines: boolean;
  /** Those whose searches are audited; all by default. */
  private readonly audited: readonly AnyProperty[] | undefined;

  constructor(
    readonly calculus: Calculus,
    {
      variants = [],
      properties,
      against,
      refines = false,
      reduction,
      maxStates,
      maxSteps,
    }: JudgeOptions = {},
  ) {
    this.semantics = accept(semanticsOf(calculus, withoutDefault(calculus, variants)));
    this.against = against && accept(semanticsOf(calculus, withoutDefault(calculus, against))).variants;
    this.refines = refines;
    this.isAudit = reduction === 'audit';
    this.audited = properties?.map((name) => accept(findProperty(calculus, name)));
    if (against === undefined && refines) refuse('--refines needs --against.');
    if (against !== undefined && (this.isAudit || properties !== undefined)) {
      refuse('--against compares outcomes, so it goes with neither --property nor --reduction audit.');
    }
    if (against !== undefined) this.theorems = [refines ? refinement : sameOutcomes];
    else this.theorems = this.isAudit ? [soundReduction] : theoremsAbout(this.semantics, properties);
    this.limits = {
      reduction: this.isAudit ? 'none' : reduction,
      maxStates: maxStates ?? judgeLimits.maxStates,
      maxSteps: maxSteps ?? judgeLimits.maxSteps,
    };
    if (!this.isAudit && against === undefined)
      for (const theorem of this.theorems) this.propertiesIn(theorem);
  }

  /** `text` needs no `#lang` line. */
  modelOf(text: string): Model {
    const options = { lang: this.calculus.name, variants: this.semantics.variants };
    return accept(modelOf(sourceOf(text, '<generated>'), [this.calculus], options));
  }

  judge(text: string): Judgement {
    const model = this.modelOf(text);
    return { ...this.weigh(model, this.theorems), isContended: isContended(model, this.limits.maxSteps) };
  }

  standingsOf(text: string): readonly Standing[] {
    return this.weigh(this.modelOf(text), this.theorems).standings;
  }

  /** The one question that shrinking asks, which is cheaper than `judge`. */
  breaks(text: string, theorem: Theorem): boolean {
    return this.weigh(this.modelOf(text), [theorem]).standings[0] === 'broken';
  }

  audit(model: Model): Audit & Coverage {
    return audit(model, { ...this.limits, properties: this.audited });
  }

  private compare(model: Model, against: readonly string[]): Omit<Judgement, 'isContended'> {
    const other = underVariants(model, against);
    const audited = { states: 0, claims: 0 };
    // The program uses an operation that only this side has.
    if (other._tag === 'Left') return { standings: ['unmet'], fired: {}, audited };
    const left = explore(model, this.limits);
    const { verdict } = outcomeDifference(left, explore(other.right, this.limits), this.refines);
    return { standings: [comparisonStandings[verdict]], fired: left.coverage.fired, audited };
  }

  /** Its conclusion, and then its premises. */
  private propertiesIn({ property, premise }: Theorem): AnyProperty[] {
    return [property, ...(premise?.holds ?? [])].map((named) =>
      typeof named === 'string' ? accept(findProperty(this.calculus, named)) : named,
    );
  }

  private weigh(model: Model, theorems: readonly Theorem[]): Omit<Judgement, 'isContended'> {
    if (this.isAudit) {
      const { verdict, states, claims, fired } = this.audit(model);
      return { standings: [auditStandings[verdict]], fired, audited: { states, claims } };
    }
    if (this.against !== undefined) return this.compare(model, this.against);
    const open = theorems.filter((theorem) => !mentionsAvoided(model, theorem));
    const properties = [...new Set(open.flatMap((theorem) => this.propertiesIn(theorem)))];
    const checked = check(model, { ...this.limits, properties });
    const verdictOn = (property: AnyProperty): Verdict['verdict'] =>
      certain(checked.properties[properties.indexOf(property)]).verdict;
    const standings = theorems.map((theorem) =>
      open.includes(theorem) ? standingOf(this.propertiesIn(theorem).map(verdictOn)) : 'unmet',
    );
    return { standings, fired: checked.coverage.fired, audited: { states: 0, claims: 0 } };
  }
}
