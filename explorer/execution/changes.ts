import type { Draft, Write } from '../../core/calculus/draft.js';
import type { State } from '../../core/calculus/state.js';
import type { Show } from '../../core/calculus/story.js';
import { output, type Table } from '../../core/calculus/table.js';
import { isRecord } from '../../core/structure/digest.js';
import { blaming } from '../faults.js';
import { differenceOf, ELLIPSIS } from './difference.js';

/**
 * One facet of a cell that a step changed. `null` means that it was not there, or is no longer. Of a long
 * facet there is only the part that changed, with `…` for the rest.
 */
export interface Change {
  /** The name of the cell's key, or `output` for a printed line. */
  readonly subject: string;
  /** `''` for the subject itself. */
  readonly facet: string;
  readonly before: string | null;
  readonly after: string | null;
}

/** One facet of a cell of a state. */
export interface Fact {
  readonly table: string;
  readonly subject: string;
  readonly facet: string;
  readonly value: string;
}

type Facets = ReadonlyMap<string, string>;

function facetsOf(table: Table, cell: unknown, show: Show): Facets {
  if (cell === undefined) return new Map();
  if (table.describe !== undefined) {
    return blaming(`describe of the table ${table.name}`, () => {
      return new Map(Object.entries(table.describe?.(cell, show) ?? {}));
    });
  }
  if (typeof cell !== 'object' || cell === null || !isRecord(cell)) return new Map([['', show(cell)]]);
  const fields = Object.entries(cell).filter(([, field]) => field !== undefined);
  return new Map(fields.map(([facet, field]) => [facet, show(field)]));
}

function linesPrinted(state: State, show: Show, from = 0): string[] {
  return (state.get(output, state.main)?.toArray(from) ?? []).map(show);
}

function remembering(show: Show): Show {
  const texts = new WeakMap<object, string>();
  return (shown) => {
    if (typeof shown !== 'object' || shown === null) return show(shown);
    let text = texts.get(shown);
    if (text === undefined) {
      text = show(shown);
      texts.set(shown, text);
    }
    return text;
  };
}

/**
 * Tells what steps changed, for as long as handles keep their names. It remembers texts, since a long cell
 * has mostly the same parts from one step to the next.
 */
export class Changes {
  private readonly show: Show;
  private readonly latest = new Map<Table, { readonly cell: unknown; readonly facets: Facets }>();

  constructor(
    show: Show,
    /** Shows far more of a long value, in which a change may lie. */
    private readonly showAtLength: Show,
  ) {
    this.show = remembering(show);
  }

  of(before: State, after: Draft): Change[] {
    const changes = after.writes().flatMap((write) => this.ofCell(write, before.get(write.table, write.key)));
    const lines = linesPrinted(after, this.show, before.get(output, before.main)?.size);
    return [
      ...changes,
      ...lines.map((line) => ({ subject: 'output', facet: '', before: null, after: line })),
    ];
  }

  private ofCell({ table, key, cell }: Write, earlierCell: unknown): Change[] {
    const earlier = this.facetsOf(table, earlierCell);
    const later = this.facetsOf(table, cell);
    const isGoneWhole = cell === undefined && earlier.has('');
    const facets = isGoneWhole ? [''] : [...new Set([...earlier.keys(), ...later.keys()])];
    return facets.flatMap((facet) => {
      let texts = [earlier.get(facet), later.get(facet)];
      if (texts[0] === texts[1] && texts[0]?.includes(ELLIPSIS)) {
        texts = [earlierCell, cell].map((each) => facetsOf(table, each, this.showAtLength).get(facet));
      }
      if (texts[0] === texts[1]) return [];
      const [before, after] = differenceOf(texts[0] ?? null, texts[1] ?? null);
      return [{ subject: this.show(key), facet, before, after }];
    });
  }

  private facetsOf(table: Table, cell: unknown): Facets {
    const latest = this.latest.get(table);
    if (latest !== undefined && latest.cell === cell) return latest.facets;
    const facets = facetsOf(table, cell, this.show);
    this.latest.set(table, { cell, facets });
    return facets;
  }
}

export function factsOf(state: State, tables: readonly Table[], show: Show): Fact[] {
  const facts = tables.flatMap((table) =>
    state.keys(table).flatMap((key) => {
      const facets = [...facetsOf(table, state.get(table, key), show)];
      return facets.map(([facet, value]) => ({ table: table.name, subject: show(key), facet, value }));
    }),
  );
  const lines = linesPrinted(state, show);
  return [...facts, ...lines.map((value) => ({ table: output.name, subject: 'output', facet: '', value }))];
}
