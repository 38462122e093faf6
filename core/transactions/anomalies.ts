import { same } from '../structure/same.js';

/** One dependency of a cycle, as far as the cycle's name rests on it. */
export interface CycleLink {
  /** `read-write`, `write-read` or `write-write`. With any other kind, the cycle is a `dependency cycle`. */
  readonly kind: string;
  /** What both accesses touch. Places are compared by structure. */
  readonly place: unknown;
  /** Whether the transaction that has to come first wrote nothing. */
  readonly isFromReadOnly?: boolean;
}

interface Shape {
  readonly length: number;
  readonly readWrites: number;
  readonly writeReads: number;
  readonly writeWrites: number;
  readonly isOnePlace: boolean;
  readonly hasReadOnly: boolean;
}

/** The first row that fits names the cycle. docs/kit.md has the table in words. */
const anomalies: readonly (readonly [name: string, fits: (shape: Shape) => boolean])[] = [
  ['write cycle', ({ writeWrites, length }) => writeWrites === length],
  ['circular information flow', ({ readWrites }) => readWrites === 0],
  ['stale read', ({ length }) => length === 1],
  ['lost update', ({ writeReads, isOnePlace }) => writeReads === 0 && isOnePlace],
  ['write skew', ({ readWrites, length }) => readWrites === length],
  ['non-repeatable read', ({ readWrites, isOnePlace }) => readWrites === 1 && isOnePlace],
  ['read skew', ({ readWrites, writeReads }) => readWrites === 1 && writeReads > 0],
  ['read-only anomaly', ({ readWrites, hasReadOnly }) => readWrites > 1 && hasReadOnly],
];

/** The usual name of a cycle of dependencies between transactions, in lower case. */
export function cycleAnomaly(cycle: readonly CycleLink[]): string {
  const count = (wanted: string): number => cycle.filter(({ kind }) => kind === wanted).length;
  const shape: Shape = {
    length: cycle.length,
    readWrites: count('read-write'),
    writeReads: count('write-read'),
    writeWrites: count('write-write'),
    isOnePlace: cycle.every(({ place }) => same(place, cycle[0]?.place)),
    hasReadOnly: cycle.some(({ isFromReadOnly }) => isFromReadOnly),
  };
  const isOfData = shape.readWrites + shape.writeReads + shape.writeWrites === shape.length;
  const row = isOfData ? anomalies.find(([, fits]) => fits(shape)) : undefined;
  return row?.[0] ?? 'dependency cycle';
}
