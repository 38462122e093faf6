import type { PlantedFault } from '../test-bed.js';

interface UnseenFault extends PlantedFault {
  readonly calculus: string;
  /** It has one outcome, with or without the fault. */
  readonly program: string;
}

/** For each runtime, a fault that gives a thread a wrong result and leaves the final values right. */
export const unseenFaults: readonly UnseenFault[] = [
  {
    // A read takes the latest version, and not that of its snapshot. Commits still check for conflicts.
    calculus: 'chocola',
    file: 'calculi/chocola/runtime/refs.ts',
    find: 'versionAt(latestVersion(ref.record), snapshot)',
    replace: 'latestVersion(ref.record)',
    program: `
      (def x (ref 0))
      (def y (ref 0))
      (def writer (fork (dotimes [_ 3] (atomic (alter x inc) (alter y inc)))))
      (dotimes [_ 3] (atomic @x @y))
      (join writer)
      [x y]`,
  },
  {
    // A parent that writes after a fork keeps the stamp that it shares, so the child reads its cached value.
    calculus: 'revisions',
    file: 'calculi/revisions/runtime/refs.ts',
    find: 'if (view.isStampShared) renewStamp(view);',
    replace: '',
    program: '(def x (ref 0)) (def child (rfork @x)) (ref-set x 1) (rjoin child) x',
  },
  {
    // `freeze-after` gives the contents from before its callbacks ran.
    calculus: 'lvish',
    file: 'calculi/lvish/runtime/writes.ts',
    find: 'return andThen(quiesce(pool), freezeIfQuiet, [lvar, pool]);',
    replace: 'return contentsOf(lvar);',
    program: '(def l (new-lvar :set)) (put l #{1}) (freeze-after l :deltas #(put l #{(min 3 (inc %))})) l',
  },
  {
    // A call leaves the synced mark on its private queue, so the next query overtakes it.
    calculus: 'scoop',
    file: 'calculi/scoop/runtime/queues.ts',
    find: 'reservation.isSynced = false;',
    replace: '',
    program: `
      (def x (create-separate {:n 0}))
      (separate [x] (query x field :n) (call x set-field! :n 1) (query x field :n))
      x`,
  },
  {
    // After its update, a transaction still reads the old values.
    calculus: 'mvrp',
    file: 'calculi/mvrp/runtime/operations.ts',
    find: '=== 1 ? Read.new : Read.old',
    replace: '=== 1 ? Read.old : Read.old',
    program: '(def x (var 0)) (def y (signal (inc @x))) (transaction [x] (set! x 1) (now y)) [x y]',
  },
];
