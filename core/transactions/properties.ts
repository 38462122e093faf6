import { monitor, type Property } from '../calculus/property.js';
import { type Anomaly, anyOf, type Detector } from './detector.js';
import { eventTypes, type TransactionEvent } from './events.js';
import { explainAnomaly, shownThread, type ThreadName } from './explain.js';
import { dependencyCycle } from './serializability.js';
import { dirtyRead, dirtyWrite, lostUpdate, nonRepeatableRead, readSkew } from './snapshot-isolation.js';

interface Absence {
  readonly name: string;
  readonly summary: string;
  readonly detector: Detector;
  readonly impliedBy?: string;
}

/** Table 4 of the Chocola paper, on writes in place of values. */
const anomalies: readonly Absence[] = [
  {
    name: 'no-dirty-read',
    summary: 'no attempt reads a write of another that has not committed',
    detector: dirtyRead,
  },
  {
    name: 'no-dirty-write',
    summary: 'no attempt overwrites a write that it has read, of another that has not committed',
    detector: dirtyWrite,
  },
  {
    name: 'no-non-repeatable-read',
    summary: 'an attempt that reads a ref twice gets the same write, or one of its own',
    detector: nonRepeatableRead,
  },
  {
    name: 'no-lost-update',
    summary: 'of two overlapping attempts that write one ref, at most one commits',
    detector: lostUpdate,
  },
  {
    name: 'no-read-skew',
    summary: 'no attempt misses one write of another and then, after its commit, sees a second',
    detector: readSkew,
  },
];

export interface IsolationOptions {
  /**
   * `unordered` claims that swapping two steps which the calculus's claims call independent changes
   * neither the write that a read returns, nor the order of the writes to a ref, nor any verdict.
   */
  readonly order?: 'ordered' | 'unordered';
  /** What explanations call a thread. */
  readonly threadName?: ThreadName;
}

/** Snapshot isolation, its five parts and serializability, for a calculus that emits `TransactionEvent`s. */
export function isolationProperties({
  order = 'ordered',
  threadName = shownThread,
}: IsolationOptions = {}): Property[] {
  const absenceOf = ({ detector, ...described }: Absence): Property =>
    monitor<unknown, TransactionEvent, Anomaly>({
      ...described,
      ...detector,
      watches: Object.fromEntries(eventTypes.map((type) => [type, order])),
      explain: (anomaly, story) => explainAnomaly(anomaly, story, threadName),
    });
  return [
    absenceOf({
      name: 'snapshot-isolation',
      summary: 'there is no dirty read, dirty write, non-repeatable read, lost update or read skew',
      detector: anyOf(anomalies.map(({ detector }) => detector)),
    }),
    ...anomalies.map((anomaly) => absenceOf({ ...anomaly, impliedBy: 'snapshot-isolation' })),
    absenceOf({
      name: 'serializability',
      summary: 'the dependencies between committed attempts form no cycle',
      detector: dependencyCycle,
    }),
  ];
}
