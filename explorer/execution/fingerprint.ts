import { asName } from '../../core/calculus/name.js';
import type { State } from '../../core/calculus/state.js';
import type { Table } from '../../core/calculus/table.js';
import { poll } from '../../core/polling.js';
import { digestOf, isComposite, isRecord } from '../../core/structure/digest.js';
import { Interner } from '../../core/structure/interner.js';
import { Handle } from '../../core/values/handle.js';
import { SortedMap } from '../../core/values/sorted-map.js';
import { liveCells } from './live-cells.js';

/** About two seconds of comparing states. */
export const MOST_WORK = 4_000_000;

/** A tag and the parts of a structure that may have handles inside; `null` for any other. */
function partsOf(structure: unknown): readonly unknown[] | null {
  if (typeof structure !== 'object' || structure === null) return null;
  if (structure instanceof Handle) {
    const { kind, number, creator, partner } = asName(structure);
    return number === null ? ['derived', kind, creator, partner] : null;
  }
  if (Array.isArray(structure)) return ['array', ...structure];
  if (isRecord(structure)) {
    const keys = Object.keys(structure).filter((key) => structure[key] !== undefined);
    return ['record', ...keys.sort().flatMap((key) => [key, structure[key]])];
  }
  if (!isComposite(structure)) return null;
  const { mentions } = digestOf(structure);
  if (mentions !== null && !mentions.some((mention) => mention instanceof Handle)) return null;
  if (structure instanceof SortedMap) return ['map', ...structure.entries().flat()];
  return [structure.shape, ...structure.parts()];
}

interface Visit {
  readonly structure: unknown;
  readonly parts: readonly unknown[];
  readonly codes: number[];
}

/**
 * Numbers the states of one execution. Two get the same number only if their live cells are exactly the
 * same under a one-to-one renaming of handles; no hash decides it.
 */
export class Fingerprints {
  /** How many structures have been visited, as a measure of cost. */
  work = 0;
  private readonly codes = new Interner<unknown>();

  of(state: State, tables: readonly Table[]): number {
    poll();
    for (const table of tables) this.work += state.keys(table).length;
    const cells = liveCells(state, tables).map(({ table, key, cell }) => [tables.indexOf(table), key, cell]);
    return this.encode([state.main, cells]);
  }

  private encode(root: readonly unknown[]): number {
    const known = new Map<unknown, number>();
    const path: Visit[] = [{ structure: root, parts: root, codes: [] }];
    let handles = 0;
    for (let visit = path.at(-1); visit !== undefined; visit = path.at(-1), this.work++) {
      if (visit.codes.length === visit.parts.length) {
        known.set(visit.structure, this.codes.intern(visit.codes));
        path.pop();
        continue;
      }
      const part = visit.parts[visit.codes.length];
      const code = known.get(part);
      if (code !== undefined) {
        visit.codes.push(code);
        continue;
      }
      const parts = partsOf(part);
      if (parts !== null) path.push({ structure: part, parts, codes: [] });
      else known.set(part, this.codes.intern(part instanceof Handle ? [part.kind, handles++] : part));
    }
    return known.get(root) as number;
  }
}
