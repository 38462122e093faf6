// What makes a pass say less than it seems to: code that the search never reached, and executions that all die.
import { type Expression, type Program, subexpressions } from '../../core/syntax/expression.js';
import type { Position } from '../../core/syntax/source.js';
import { listed } from '../../core/wording.js';
import type { Doom, Reached } from '../../explorer/reached.js';
import { placeOf } from './search.js';

const MOST_LISTED = 5;

/** Lines of the program that no search reached. */
export interface UnreachedReport {
  /** Set when they are the whole of a function. */
  readonly function: string | null;
  readonly line: number;
  readonly lastLine: number;
}

export interface Emptiness {
  readonly unreached: readonly UnreachedReport[];
  /** Whole sentences. */
  readonly notes: readonly string[];
}

function remembering(test: (expression: Expression) => boolean): (expression: Expression) => boolean {
  const answers = new Map<Expression, boolean>();
  return (expression) => {
    const answer = answers.get(expression) ?? test(expression);
    answers.set(expression, answer);
    return answer;
  };
}

function lastLineOf({ source, line, start, end }: Position): number {
  return line + source.text.slice(start, end).split('\n').length - 1;
}

/** A search notes only calls. So code is known to be unreached if it has to make a call, and made none. */
function unreachedIn({ main, source }: Program, calls: ReadonlySet<Position>): UnreachedReport[] {
  const hasCalled = remembering(
    (expression) => calls.has(expression.position) || subexpressions(expression).some(hasCalled),
  );
  const mustCall = remembering((expression): boolean => {
    if (expression.kind === 'call') return !expression.position.source.isLibrary;
    if (expression.kind === 'lambda') return false;
    if (expression.kind !== 'if') return subexpressions(expression).some(mustCall);
    return mustCall(expression.test) || (mustCall(expression.consequent) && mustCall(expression.alternative));
  });
  const isUnreached = (expression: Expression): boolean => mustCall(expression) && !hasCalled(expression);
  const liveLines = new Set([...calls].flatMap((call) => (call.source === source ? [call.line] : [])));

  /** `testedLine` is that of the test that leads here, which was reached even if it made no call. */
  function within(expression: Expression, testedLine: number): UnreachedReport[] {
    const { position } = expression;
    const { line } = position;
    if (position.source === source) {
      const name = expression.kind === 'lambda' ? expression.name : null;
      const isUncalled = name !== null && subexpressions(expression).every(isUnreached);
      const isDeadLine = line > testedLine && !liveLines.has(line) && isUnreached(expression);
      if (isUncalled || isDeadLine) return [{ function: name, line, lastLine: lastLineOf(position) }];
    }
    const tested = expression.kind === 'if' ? Math.max(line, expression.test.position.line) : 0;
    const reachedLine = Math.max(testedLine, tested, expression.kind === 'lambda' ? line : 0);
    return subexpressions(expression).flatMap((inner) => within(inner, reachedLine));
  }
  return joined(within(main, 0).sort((left, right) => left.line - right.line));
}

function joined(parts: readonly UnreachedReport[]): UnreachedReport[] {
  const ranges: UnreachedReport[] = [];
  for (const part of parts) {
    const last = ranges.at(-1);
    if (last?.function === null && part.function === null && part.line <= last.lastLine + 1) {
      ranges[ranges.length - 1] = { ...last, lastLine: Math.max(last.lastLine, part.lastLine) };
    } else ranges.push(part);
  }
  return ranges;
}

function unreachedText({ function: name, line, lastLine }: UnreachedReport): string {
  const lines = line === lastLine ? `line ${line}` : `lines ${line} to ${lastLine}`;
  return name === null ? lines : `the function ${name} (${lines})`;
}

function doomText({ outcomes, errors }: Doom): string {
  const failures = errors.map(({ outcome, position }) => {
    const place = placeOf(position);
    return place === null ? outcome : `${outcome} at line ${place.line}`;
  });
  const others = outcomes.filter(({ status }) => status !== 'error').map(({ text }) => text);
  const message = errors.length === 1 && others.length === 0 ? `: ${errors[0]?.message}` : '';
  const ends = `${listed([...new Set(failures), ...others], MOST_LISTED)}${message}`;
  return `No execution gives a value. The search met only ${ends.replace(/\.$/, '')}.`;
}

/** Nothing, unless some search went through the whole program. */
export function emptinessOf(program: Program, { isWhole, calls, doom }: Reached): Emptiness {
  const unreached = isWhole ? unreachedIn(program, calls) : [];
  const notes = [
    ...(doom === null ? [] : [doomText(doom)]),
    ...(unreached.length === 0
      ? []
      : [`The search never reached ${listed(unreached.map(unreachedText), MOST_LISTED)}.`]),
  ];
  return { unreached, notes };
}
