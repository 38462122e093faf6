import { type Judgement, type Monitor, Undecided, Violation } from '../../core/calculus/property.js';
import type { Event } from '../../core/calculus/state.js';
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

/** Keeps a monitor's memory as one more cell of the state. */
export class MonitorWatcher extends Watcher {
  override readonly needsCycles = false;
  override readonly symmetry: Symmetry;
  override readonly ignoresResults = true;
  private readonly slot: Slot;
  private readonly part: string;
  private readonly eventLists = new Interner<readonly Event[]>();
  private readonly moveNumbers = new PairMap();
  private readonly moves: Move[] = [];
  private readonly endTrees = new Map<OutcomeStatus, number>();

  constructor(
    private readonly engine: Engine,
    private readonly monitor: Monitor,
  ) {
    super();
    this.symmetry = engine.semantics.symmetry?.properties.has(monitor) ? 'pools' : 'none';
    this.part = `the property ${monitor.name}`;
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

  override sees({ events }: Effect): boolean {
    return events.some(({ type }) => this.watches(type) && this.monitor.watches[type] !== 'unordered');
  }

  override codeOf({ events }: Effect): number {
    const watched = events.filter(({ type }) => this.watches(type));
    return watched.length === 0 ? UNWATCHED : blaming(this.part, () => this.eventLists.intern(watched) + 1);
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
    const { engine, monitor } = this;
    if (monitor.end === undefined) return undefined;
    const tree = this.endTrees.get(status) ?? engine.decisions.addTrees(1);
    this.endTrees.set(status, tree);
    const known = engine.decisions.find<Judgement<unknown> | null>(tree);
    if (known !== undefined) return known ?? undefined;
    const learnt = engine.learn(tree, this.part, (state) => {
      const memory = state.get(this.slot.column.table, state.main);
      return checkedJudgement(undecidedAtLimit(() => monitor.end?.(memory, status, state)));
    });
    return learnt ?? undefined;
  }

  private watches(type: string): boolean {
    return Object.hasOwn(this.monitor.watches, type) && this.monitor.watches[type] !== undefined;
  }

  private moveFrom(before: number, code: number): Move {
    const { slot, engine } = this;
    const entry = slot.entries[before] as Entry;
    const state = engine.state();
    let memory = entry.cell;
    for (const event of this.eventLists.at(code - 1)) {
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
