import { escapeUnprintable } from '../../../core/syntax/diagnostic.js';
import { problemText, type TestResult, type TestStatus, type TestsReport, testName } from './results.js';

/** An inconclusive test is an error, so that no dashboard shows it as green. */
const elements: Readonly<Record<TestStatus, string | null>> = {
  passed: null,
  updated: null,
  failed: 'failure',
  inconclusive: 'error',
  error: 'error',
  skipped: 'skipped',
};

/** XML 1.0 has no way at all to write most control characters. */
function escaped(text: string): string {
  const lines = text.split('\n').map(escapeUnprintable);
  return lines
    .join('\n')
    .replace(/[\ufffe\uffff]/g, '\ufffd')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function attributes(values: Readonly<Record<string, string | number>>): string {
  const pairs = Object.entries(values).map(([name, value]) => `${name}="${escaped(String(value))}"`);
  return pairs.join(' ');
}

function secondsOf(ms: number): string {
  return (ms / 1000).toFixed(3);
}

/** Some readers keep only one case of each name, which could hide a failure. */
function distinctNames(tests: readonly TestResult[]): string[] {
  const seen = new Map<string, number>();
  return tests.map(testName).map((name) => {
    const count = (seen.get(name) ?? 0) + 1;
    seen.set(name, count);
    return count === 1 ? name : `${name} (${count})`;
  });
}

function caseLines(test: TestResult, name: string): string[] {
  const { file, status, problems, ms } = test;
  const head = `<testcase ${attributes({ name, classname: file, file, time: secondsOf(ms) })}`;
  const element = elements[status];
  if (element === null) return [`    ${head}/>`];
  const details = problems.map(problemText).join('\n');
  const message = details.split('\n')[0] ?? '';
  const described = attributes(element === 'skipped' ? { message } : { message, type: status });
  return [
    `    ${head}>`,
    `      <${element} ${described}>${escaped(details)}</${element}>`,
    '    </testcase>',
  ];
}

export function junitDocument({ tests, counts, ms }: TestsReport): string {
  const names = distinctNames(tests);
  const totals = {
    name: 'interleave',
    tests: tests.length,
    failures: counts.failed,
    errors: counts.error + counts.inconclusive,
    time: secondsOf(ms),
  };
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${attributes(totals)}>`,
    `  <testsuite ${attributes({ ...totals, skipped: counts.skipped })}>`,
    ...tests.flatMap((test, index) => caseLines(test, names[index] as string)),
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}
