import { errorDetails } from '../../explorer/execution/explain/error.js';
import type { FoundError } from '../../explorer/results.js';
import { type Budget, EXPLAINING } from '../../explorer/search/budget.js';
import { type Place, placeOf } from './search.js';
import { type EvidenceReport, evidenceReport } from './trace.js';

/** Each costs a replay. The others have their place and their message. */
const MOST_DETAILED = 12;

/** One way in which a program comes to an error outcome. */
export interface ErrorReport {
  readonly message: string;
  readonly line: number | null;
  readonly place: Place | null;
  /** For an assertion, with the values of one execution: `(= saw :shut) was (= :open :shut)`. */
  readonly falsePart: string | null;
  /** What the calculus adds. It cites lines, and no steps. */
  readonly evidence: readonly EvidenceReport[];
  readonly advice: string | null;
}

function errorReport({ message, position, execution }: FoundError, budget: Budget | null): ErrorReport {
  const found = budget?.windUp(EXPLAINING, () => errorDetails(execution()));
  const details = found?._tag === 'Right' ? found.right : null;
  const place = placeOf(details?.position ?? position);
  return {
    message,
    line: place?.line ?? null,
    place,
    falsePart: details?.falsePart ?? null,
    evidence: (details?.evidence ?? []).map((fact) => ({ ...evidenceReport(fact), step: null })),
    advice: details?.advice ?? null,
  };
}

/** In the order of the program's text. */
export function errorReports(errors: readonly FoundError[], budget: Budget): ErrorReport[] {
  return errors
    .toSorted((left, right) => (left.position?.start ?? 0) - (right.position?.start ?? 0))
    .map((error, at) => errorReport(error, at < MOST_DETAILED && !budget.stopped() ? budget : null));
}
