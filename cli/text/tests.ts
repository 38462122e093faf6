import { counted, duration } from '../../core/wording.js';
import {
  countsText,
  problemText,
  type TestResult,
  type TestsReport,
  testName,
} from '../../workbench/reports/testing/results.js';
import { indent } from './layout.js';
import type { Style } from './style.js';

const mostProblems = 20;

/** Nothing for a test that passed with no remark, unless `listsAll`. */
export function testLines(test: TestResult, style: Style, listsAll = false): string[] {
  const { status, problems, actual } = test;
  if (status === 'passed' && problems.length === 0)
    return listsAll ? [`${style.good(status)} ${testName(test)}`] : [];
  const paint = status === 'failed' || status === 'error' ? style.bad : style.doubtful;
  const heading = `${paint(status)} ${testName(test)}`;
  if (status === 'updated' && actual !== null) return [`${heading}: ${counted(problems.length, 'change')}`];
  const shown = problems.slice(0, mostProblems).flatMap((problem) => problemText(problem).split('\n'));
  const others = problems.length > mostProblems ? [`and ${problems.length - mostProblems} more`] : [];
  return [heading, ...indent([...shown, ...others])];
}

export function summaryLines(report: TestsReport, style: Style): string[] {
  const files = new Set(report.tests.map(({ file }) => file)).size;
  return [countsText(report), style.faint(`${counted(files, 'file')}, ${duration(report.ms)}`)];
}
