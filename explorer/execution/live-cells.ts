import { Draft, type Write } from '../../core/calculus/draft.js';
import { asName, compareHandles, type Name } from '../../core/calculus/name.js';
import type { State } from '../../core/calculus/state.js';
import type { Table } from '../../core/calculus/table.js';
import { digestOf, isComposite, isRecord } from '../../core/structure/digest.js';
import { Handle } from '../../core/values/handle.js';
import { blaming } from '../faults.js';

/** The handles inside, with those that a derived name is made of. */
function handlesIn(structure: unknown): Name[] {
  const found: Name[] = [];
  const seen = new Set<unknown>([structure]);
  for (const part of seen) {
    if (typeof part !== 'object' || part === null) continue;
    let inner: readonly unknown[] = [];
    if (part instanceof Handle) {
      const name = asName(part);
      found.push(name);
      if (name.number === null) inner = [name.creator, name.partner];
    } else if (Array.isArray(part) || isRecord(part)) {
      inner = Object.values(part);
    } else if (isComposite(part)) {
      inner = digestOf(part).mentions ?? part.parts();
    }
    for (const each of inner) seen.add(each);
  }
  return found;
}

function isRoot({ table, key, cell }: Write): boolean {
  return key.number === null || !(table.isCollectable?.(cell) ?? false);
}

function withoutDead({ table, key, cell }: Write, isDead: (name: Name) => boolean): Write {
  if (table.forget === undefined) return { table, key, cell };
  const dead = handlesIn(cell).filter(isDead);
  return { table, key, cell: dead.reduce((kept: unknown, name) => table.forget?.(kept, name), cell) };
}

function withoutSpent({ table, key, cell }: Write, isSpent: (name: Name) => boolean): Write {
  const spent = table.withoutSpent === undefined ? [] : handlesIn(cell).filter(isSpent);
  return { table, key, cell: spent.reduce((kept: unknown, name) => table.withoutSpent?.(kept, name), cell) };
}

/** The cells that can still matter, as the tables themselves declare it, in the order of their keys. */
export function liveCells(state: State, tables: readonly Table[]): Write[] {
  const isSpent = (key: Name): boolean =>
    tables.some((table) => state.has(table, key) && table.isSpent?.(state.get(table, key)));
  const cellsOf = (key: Name): Write[] =>
    tables
      .filter((table) => state.has(table, key))
      .map((table) => withoutSpent({ table, key, cell: state.get(table, key) }, isSpent));
  return blaming('collecting the cells of a table', () => {
    const keys = new Set(tables.flatMap((table) => state.keys(table).map(asName)));
    const live = new Set([asName(state.main), ...[...keys].filter((key) => cellsOf(key).some(isRoot))]);
    for (const key of live) {
      const retained = cellsOf(key).map(({ table, cell }) => (table.retains ? table.retains(cell) : cell));
      for (const name of handlesIn([key, retained])) live.add(name);
    }
    const cells = [...live].sort(compareHandles).flatMap(cellsOf);
    return cells.map((cell) => withoutDead(cell, (name) => !live.has(name)));
  });
}

/** The state without the dead among the names that it has taken since `start`, which only its writes can mention. */
export function withoutNewGarbage(state: Draft, start: Draft): Draft {
  return blaming('collecting the cells of a table', () => {
    const dead = new Set(state.created().slice(start.created().length));
    const writes = state.writes();
    const cells = writes.filter(({ cell }) => cell !== undefined);
    const cellsOf = new Map<Name, Write[]>([...dead].map((name) => [name, []]));
    for (const cell of cells) cellsOf.get(cell.key)?.push(cell);
    const live = cells.filter((cell) => !dead.has(cell.key) || isRoot(cell));
    for (const { table, key, cell } of live) {
      for (const name of handlesIn([key, table.retains ? table.retains(cell) : cell])) {
        if (dead.delete(name)) live.push(...(cellsOf.get(name) ?? []));
      }
    }
    if (dead.size === 0) return state;
    let kept = new Draft(state.world, state.store);
    for (const write of writes.filter(({ key }) => !dead.has(key))) {
      const { table, key, cell } =
        write.cell === undefined ? write : withoutDead(write, (name) => dead.has(name));
      kept = kept.set(table, key, cell);
    }
    return kept;
  });
}
