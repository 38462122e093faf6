import { refuse } from '../bad-input.js';
import { type Lemma, monitor, type Property } from '../calculus/property.js';
import { refuseUnknownFields } from '../suggest.js';
import { type Anomaly, anyOf, type Detector } from './detector.js';
import { eventTypes } from './events.js';
import { explainAnomaly, shownThread, type ThreadName } from './explain.js';
import { type Checks, guarded } from './protocol.js';
import { dependencyCycle } from './serializability.js';
import { dirtyRead, dirtyWrite, lostUpdate, nonRepeatableRead, readSkew } from './snapshot-isolation.js';
import { validationLemmas } from './validation.js';

interface Absence {
  readonly name: string;
  readonly summary: string;
  readonly detector: Detector;
  readonly impliedBy?: string | Lemma;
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
   * By default a step that emits an event is tried in every order. `unordered` claims that the calculus's
   * own claims never let such steps swap where that changes a verdict; docs/kit.md lists the pairs.
   */
  readonly order?: 'ordered' | 'unordered';
  /** `structure` takes values on trust, and allows reads after a commit and executions without events. */
  readonly checks?: Checks;
  /** What explanations call a thread. */
  readonly threadName?: ThreadName;
}

/** Snapshot isolation, its five parts and serializability, for a calculus that emits `TransactionEvent`s. */
export function isolationProperties(options: IsolationOptions = {}): Property[] {
  refuseUnknownFields(options, ['order', 'checks', 'threadName'], 'isolationProperties');
  const { order = 'ordered', checks = 'all', threadName = shownThread } = options;
  if (order !== 'ordered' && order !== 'unordered') refuse("The option order is 'ordered' or 'unordered'.");
  if (checks !== 'all' && checks !== 'structure') refuse("The option checks is 'all' or 'structure'.");
  const watches = {
    ...Object.fromEntries(eventTypes.map((type) => [type, order])),
    // No other step can mention a ref before it is made.
    ...(checks === 'all' && { 'new-ref': 'unordered' as const }),
  };
  // The lemmas do not look at values.
  const lemmas = checks === 'structure' ? validationLemmas(watches) : undefined;
  const absenceOf = ({ detector, ...described }: Absence): Property =>
    monitor({
      ...described,
      ...guarded(detector, checks),
      watches,
      about: { events: ['begin'], absence: 'no transaction ran' },
      explain: (anomaly: Anomaly, story) => explainAnomaly(anomaly, story, threadName),
    });
  return [
    absenceOf({
      name: 'snapshot-isolation',
      summary: 'there is no dirty read, dirty write, non-repeatable read, lost update or read skew',
      detector: anyOf(anomalies.map(({ detector }) => detector)),
      impliedBy: lemmas?.ofWrites,
    }),
    ...anomalies.map((anomaly) => absenceOf({ ...anomaly, impliedBy: 'snapshot-isolation' })),
    absenceOf({
      name: 'serializability',
      summary: 'the dependencies between committed attempts form no cycle',
      detector: dependencyCycle,
      impliedBy: lemmas?.ofReads,
    }),
  ];
}
