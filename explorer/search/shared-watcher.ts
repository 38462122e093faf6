import { type Judgement, Violation } from '../../core/calculus/property.js';
import { Interner } from '../../core/structure/interner.js';
import type { OutcomeStatus } from '../../core/values/outcome.js';
import type { Owner } from '../engine/parts.js';
import type { Effect } from '../engine/transition.js';
import { type Reaction, type Symmetry, UNWATCHED, Watcher } from './watcher.js';

/** The fault of a shared search: the watcher that objected, by its place, and what it said. */
export interface Objection {
  readonly member: number;
  readonly judgement: NonNullable<Judgement<unknown>>;
}

const NO_OBJECTION: Reaction = { judgement: undefined, suspects: [] };
const EXTENTS: readonly Symmetry[] = ['none', 'names', 'pools'];

/** Runs several watchers in one search, which ends at the first objection. They must all allow reduction. */
export class SharedWatcher extends Watcher {
  override readonly needsCycles = false;
  override readonly symmetry: Symmetry;
  override readonly looksAtMain: boolean;
  /** For each code, those of the members. */
  private readonly codes = new Interner<readonly number[]>();

  constructor(private readonly members: readonly Watcher[]) {
    super();
    this.symmetry = EXTENTS.find((extent) => members.some(({ symmetry }) => symmetry === extent)) ?? 'none';
    this.looksAtMain = members.some(({ looksAtMain }) => looksAtMain);
    this.ignoresResults = members.every(({ ignoresResults }) => ignoresResults);
  }

  override begin(): void {
    for (const member of this.members) member.begin();
  }

  override sees(effect: Effect, rule: string): boolean {
    return this.members.some((member) => member.sees(effect, rule));
  }

  override codeOf(effect: Effect): number {
    if (effect.events.length === 0) return UNWATCHED;
    const codes = this.members.map((member) => member.codeOf(effect));
    return codes.every((code) => code === UNWATCHED) ? UNWATCHED : this.codes.intern(codes) + 1;
  }

  override react(code: number): Reaction {
    const codes = this.codes.at(code - 1);
    let all: readonly Owner[] = NO_OBJECTION.suspects;
    for (let member = 0; member < codes.length; member++) {
      if (codes[member] === UNWATCHED) continue;
      const { judgement, suspects } = (this.members[member] as Watcher).react(codes[member] as number);
      if (judgement !== undefined) return { judgement: this.objection({ member, judgement }), suspects };
      if (suspects.length > 0) all = all.length === 0 ? suspects : [...all, ...suspects];
    }
    return all.length === 0 ? NO_OBJECTION : { judgement: undefined, suspects: all };
  }

  override judgeState(): Judgement<unknown> {
    return this.firstObjection((watcher) => watcher.judgeState());
  }

  override judgeEnd(status: OutcomeStatus): Judgement<unknown> {
    return this.firstObjection((watcher) => watcher.judgeEnd(status));
  }

  private firstObjection(judge: (watcher: Watcher) => Judgement<unknown>): Judgement<unknown> {
    for (let member = 0; member < this.members.length; member++) {
      const judgement = judge(this.members[member] as Watcher);
      if (judgement !== undefined) return this.objection({ member, judgement });
    }
    return undefined;
  }

  private objection(objection: Objection): Violation<Objection> {
    const watcher = this.members[objection.member] as Watcher;
    this.ignoresResults &&= watcher.ignoresResults;
    this.needsRestart ||= watcher.needsRestart;
    watcher.needsRestart = false;
    return new Violation(objection);
  }
}
