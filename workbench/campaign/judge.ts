import { accept } from '../../core/bad-input.js';
import type { Calculus } from '../../core/calculus/calculus.js';
import { type Semantics, semanticsOf } from '../../core/calculus/semantics.js';
import { type AnyProperty, findProperty } from '../../core/calculus/standard-properties.js';
import type { Theorem } from '../../core/calculus/theorem.js';
import { certain } from '../../core/errors.js';
import { type Model, modelOf } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import { audit, check } from '../../explorer/check.js';
import type { SearchOptions } from '../../explorer/options.js';
import type { Audit, Coverage, Verdict } from '../../explorer/results.js';
import { isContended } from './contention.js';
import { judgeLimits } from './limits.js';

/** No limit is one of time, so that a program gets the same judgement on every machine. */
export type JudgeLimits = Pick<SearchOptions, 'maxStates' | 'maxSteps' | 'reduction'>;

export interface JudgeOptions extends JudgeLimits {
  readonly variants?: readonly string[];
  /** Only the theorems about these. One that no theorem is about is claimed of every program. */
  readonly properties?: readonly string[];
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
 * Holds programs against the theorems of a calculus, or audits its claims on them. An unknown name or a bad program throws `BadInput`.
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
  /** Those whose searches are audited; all by default. */
  private readonly audited: readonly AnyProperty[] | undefined;

  constructor(
    readonly calculus: Calculus,
    { variants, properties, reduction, maxStates, maxSteps }: JudgeOptions = {},
  ) {
    this.semantics = accept(semanticsOf(calculus, variants));
    this.isAudit = reduction === 'audit';
    this.audited = properties?.map((name) => accept(findProperty(calculus, name)));
    this.theorems = this.isAudit ? [soundReduction] : theoremsAbout(this.semantics, properties);
    this.limits = {
      reduction: this.isAudit ? 'none' : reduction,
      maxStates: maxStates ?? judgeLimits.maxStates,
      maxSteps: maxSteps ?? judgeLimits.maxSteps,
    };
    if (!this.isAudit) for (const theorem of this.theorems) this.propertiesIn(theorem);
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

  /** The one question that shrinking asks, which is cheaper than `judge`. */
  breaks(text: string, theorem: Theorem): boolean {
    return this.weigh(this.modelOf(text), [theorem]).standings[0] === 'broken';
  }

  audit(model: Model): Audit & Coverage {
    return audit(model, { ...this.limits, properties: this.audited });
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
