import type { SectionUpdate } from '../../../core/syntax/expectations.js';
import { counted } from '../../../core/wording.js';

/** `error` is bad input, and `skipped` a file with no expectations. */
export const testStatuses = ['passed', 'updated', 'failed', 'inconclusive', 'error', 'skipped'] as const;

export type TestStatus = (typeof testStatuses)[number];

export interface Problem {
  /** The specification that has the expectation, if the program has not. */
  readonly file?: string;
  /** The line of the expectation. */
  readonly line: number | null;
  readonly message: string;
}

/** One section of one file, or a whole file that could not be tested. */
export interface TestResult {
  readonly file: string;
  readonly variants: readonly string[];
  readonly status: TestStatus;
  /** For a test that passed, the properties that held with nothing tested. */
  readonly problems: readonly Problem[];
  /** What the section would have to say to pass; `null` if that is not known. */
  readonly actual: SectionUpdate | null;
  readonly ms: number;
}

export interface TestsReport {
  /** Whether every test was run to a verdict. */
  readonly complete: boolean;
  readonly counts: Readonly<Record<TestStatus, number>>;
  readonly tests: readonly TestResult[];
  readonly ms: number;
}

export function untested(file: string, status: TestStatus, message: string): TestResult {
  return { file, variants: [], status, problems: [{ line: null, message }], actual: null, ms: 0 };
}

export function testsReport(tests: readonly TestResult[], ms: number): TestsReport {
  const entries = testStatuses.map((status) => [
    status,
    tests.filter((test) => test.status === status).length,
  ]);
  const counts = Object.fromEntries(entries) as TestsReport['counts'];
  return { complete: counts.inconclusive + counts.error === 0, counts, tests, ms: Math.round(ms) };
}

export function testName({ file, variants }: TestResult): string {
  return variants.length === 0 ? file : `${file} [${variants.join(',')}]`;
}

export function problemText({ file, line, message }: Problem): string {
  if (line === null) return message;
  return file === undefined ? `line ${line}: ${message}` : `${file}:${line}: ${message}`;
}

/** `3 passed, 0 failed`, and the other counts that are not zero. */
export function countsText({ counts }: TestsReport): string {
  return testStatuses
    .filter((status) => counts[status] > 0 || status === 'passed' || status === 'failed')
    .map((status) => counted(counts[status], status, status === 'error' ? 'errors' : status))
    .join(', ');
}
