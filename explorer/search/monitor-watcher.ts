import {
  type Judgement,
  type Lemma,
  type Monitor,
  Undecided,
  Violation,
} from '../../core/calculus/property.js';
import type { Event, State } from '../../core/calculus/state.js';
import { table } from '../../core/calculus/table.js';
import { Interner } from '../../core/structure/interner.js';
import type { OutcomeStatus } from '../../core/values/outcome.js';
import type { Engine } from '../engine/engine.js';
import { suspectsOf } from '../engine/liveness.js';
import type { Entry, Slot } from '../engine/parts.js';
import type { Effect } from '../engine/transition.js';
import { blaming } from '../faults.js';
import { ABSENT, PairMap } from '../storage/pair-map.js';
import {
  checkedJudgement,
  type Reaction,
  type Symmetry,
  UNWATCHED,
  undecidedAtLimit,
  Watcher,
} from './watcher.js';

interface Move extends Reaction {
  readonly memory: number;
}

/** Numbers the lists of events that a monitor or a lemma watches. */
export class EventWatcher extends Watcher {
  override readonly needsCycles = false;
  override readonly symmetry: Symmetry;
  override ignoresResults = true;
  protected readonly part: string;
  private readonly eventLists = new Interner<readonly Event[]>();
  private readonly endTrees = new Map<OutcomeStatus, number>();

  constructor(
    protected readonly engine: Engine,
    private readonly subject: Monitor | Lemma,
  ) {
    super();
    this.symmetry = engine.semantics.symmetry?.properties.has(subject) ? 'pools' : 'none';
    this.part = `the ${subject.kind === 'lemma' ? 'lemma' : 'property'} ${subject.name}`;
  }

  override sees({ events }: Effect): boolean {
    return events.some(({ type }) => this.watches(type) && this.subject.watches[type] !== 'unordered');
  }

  override codeOf({ events }: Effect): number {
    const watched = events.filter(({ type }) => this.watches(type));
    return watched.length === 0 ? UNWATCHED : blaming(this.part, () => this.eventLists.intern(watched) + 1);
  }

  protected eventsOf(code: number): readonly Event[] {
    return this.eventLists.at(code - 1);
  }

  /** What `judge` says of the current state, in which an execution has ended. */
  protected atEnd(status: OutcomeStatus, judge: (state: State) => unknown): Judgement<unknown> {
    const { engine } = this;
    const tree = this.endTrees.get(status) ?? engine.decisions.addTrees(1);
    this.endTrees.set(status, tree);
    const known = engine.decisions.find<Judgement<unknown> | null>(tree);
    if (known !== undefined) return known ?? undefined;
    const check = (state: State): Judgement<unknown> | null =>
      checkedJudgement(undecidedAtLimit(() => judge(state)));
    return engine.learn(tree, this.part, check) ?? undefined;
  }

  private watches(type: string): boolean {
    return Object.hasOwn(this.subject.watches, type) && this.subject.watches[type] !== undefined;
  }
}

/** Keeps a monitor's memory as one more cell of the state. */
export class MonitorWatcher extends EventWatcher {
  private readonly slot: Slot;
  private readonly moveNumbers = new PairMap();
  private readonly moves: Move[] = [];

  constructor(
    engine: Engine,
    private readonly monitor: Monitor,
  ) {
    super(engine, monitor);
    const memories = table(this.part, {
      retains: (memory) => monitor.retains?.(memory) ?? null,
      forget: monitor.forget?.bind(monitor),
    });
    this.slot = engine.layout.slot(memories, engine.world.main);
    this.slot.column.isHidden = true;
  }

  override begin(): void {
    const initial = blaming(this.part, () => this.engine.layout.numberOf(this.slot, this.monitor.initial));
    this.engine.row.set(this.slot.place, initial);
  }

  override react(code: number): Reaction {
    const { row } = this.engine;
    const before = row.values[this.slot.place] as number;
    let number = this.moveNumbers.get(before, code);
    if (number === ABSENT) {
      number = this.moves.push(blaming(this.part, () => this.moveFrom(before, code))) - 1;
      this.moveNumbers.add(before, code, number);
    }
    const move = this.moves[number] as Move;
    if (move.memory !== before) row.set(this.slot.place, move.memory);
    return move;
  }

  override judgeEnd(status: OutcomeStatus): Judgement<unknown> {
    const { monitor, slot } = this;
    if (monitor.end === undefined) return undefined;
    return this.atEnd(status, (state) =>
      monitor.end?.(state.get(slot.column.table, state.main), status, state),
    );
  }

  private moveFrom(before: number, code: number): Move {
    const { slot, engine } = this;
    const entry = slot.entries[before] as Entry;
    const state = engine.state();
    let memory = entry.cell;
    for (const event of this.eventsOf(code)) {
      memory = undecidedAtLimit(() => this.monitor.observe(memory, event, state));
      if (memory instanceof Violation || memory instanceof Undecided) {
        return { memory: before, judgement: memory, suspects: [] };
      }
    }
    const after = engine.layout.numberOf(slot, memory);
    const suspects = after === before ? [] : suspectsOf(slot, entry, slot.entries[after] as Entry);
    return { memory: after, judgement: undefined, suspects };
  }
}
