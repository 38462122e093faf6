import type { Draft } from '../../core/calculus/draft.js';
import { type Judgement, type Lemma, Violation } from '../../core/calculus/property.js';
import type { Event } from '../../core/calculus/state.js';
import type { OutcomeStatus } from '../../core/values/outcome.js';
import type { Engine } from '../engine/engine.js';
import type { RowStore } from '../engine/row-store.js';
import { type Effect, effectOf } from '../engine/transition.js';
import { EventWatcher } from './monitor-watcher.js';
import type { Reaction } from './watcher.js';

interface Move extends Reaction {
  readonly effect: Effect | null;
}

const broken = new Violation('the condition of the lemma is broken');
const breaking: Move = { effect: null, judgement: broken, suspects: [] };

/** Runs a lemma like a rule: what it does with the cells that it reads is remembered. */
export class LemmaWatcher extends EventWatcher {
  private readonly trees: number[] = [];

  constructor(
    engine: Engine,
    private readonly lemma: Lemma,
  ) {
    super(engine, lemma);
    for (const table of lemma.tables) engine.layout.column(table).isHidden = true;
  }

  override react(code: number): Reaction {
    const { engine } = this;
    this.trees[code] ??= engine.decisions.addTrees(1);
    const tree = this.trees[code];
    const move =
      engine.decisions.find<Move>(tree) ??
      engine.learn(tree, this.part, (state, store) => this.moveFrom(state, store, this.eventsOf(code)));
    if (move.effect !== null) engine.write(move.effect);
    return move;
  }

  override judgeEnd(status: OutcomeStatus): Judgement<unknown> {
    const { lemma } = this;
    if (lemma.acceptsEnd === undefined) return undefined;
    return this.atEnd(status, (state) => (lemma.acceptsEnd?.(state, status) === true ? undefined : broken));
  }

  private moveFrom(before: Draft, store: RowStore, events: readonly Event[]): Move {
    let state = before;
    for (const event of events) {
      const next = this.lemma.follow(state, event);
      if (next === undefined) return breaking;
      state = next as Draft;
    }
    const foreign = state.writes().find(({ table }) => !this.lemma.tables.includes(table));
    if (foreign !== undefined)
      throw new TypeError(`it changed ${foreign.table.name}, which is not its table`);
    const effect = effectOf(this.engine.layout, store, state);
    return { effect, judgement: undefined, suspects: effect.suspects };
  }
}
