import { type Either, left, right } from 'fp-ts/lib/Either.js';
import type { InputError } from '../errors.js';
import type { Position } from './source.js';

class Refusal {
  constructor(readonly error: InputError) {}
}

/** Abandons the work of the enclosing `catchRefusal`. */
export function refuse(message: string, position?: Position): never {
  throw new Refusal(position === undefined ? { message } : { message, position });
}

/** Runs a special form of a calculus, whose own mistakes are blamed on it by name. */
export function rewriting<Result extends object>(
  name: string,
  position: Position,
  rewrite: () => Result,
): Result {
  try {
    const result: unknown = rewrite();
    if (typeof result !== 'object' || result === null) throw new TypeError('it must give a form');
    return result as Result;
  } catch (thrown) {
    if (thrown instanceof Refusal) throw thrown;
    const reason = thrown instanceof Error ? thrown.message : String(thrown);
    throw new Refusal({
      message: `the special form ${name} failed: ${reason}`,
      position,
      isFaultOfCalculus: true,
    });
  }
}

export function catchRefusal<T>(work: () => T): Either<InputError, T> {
  try {
    return right(work());
  } catch (thrown) {
    if (thrown instanceof Refusal) return left(thrown.error);
    throw thrown;
  }
}

const mostRemarks = 50;
const mostOtherLines = 5;

interface Remark extends InputError {
  readonly otherLines: Set<number>;
}

function withOtherLines({ otherLines, ...remark }: Remark): InputError {
  if (otherLines.size === 0) return remark;
  const lines = [...otherLines].sort((first, second) => first - second);
  const listed = lines.slice(0, mostOtherLines).join(', ') + (lines.length > mostOtherLines ? ', …' : '');
  return { ...remark, message: `${remark.message} (Also on line${lines.length > 1 ? 's' : ''} ${listed}.)` };
}

/** Gathers refusals or warnings. Each subject is explained once, with the other lines that it is on. */
export class Remarks {
  private readonly bySubject = new Map<string, Remark>();
  private readonly leftOut = new Set<string>();

  add({ message, position, isFaultOfCalculus }: InputError): void {
    this.addAbout(message, position, () => message);
    const remark = this.bySubject.get(message);
    if (isFaultOfCalculus && remark !== undefined)
      this.bySubject.set(message, { ...remark, isFaultOfCalculus });
  }

  addAbout(subject: string, position: Position | undefined, explain: () => string): void {
    const known = this.bySubject.get(subject);
    if (known !== undefined) {
      const isSameFile = position !== undefined && position.source === known.position?.source;
      if (isSameFile && position.line !== known.position?.line) known.otherLines.add(position.line);
    } else if (this.bySubject.size < mostRemarks) {
      this.bySubject.set(subject, { message: explain(), position, otherLines: new Set() });
    } else {
      this.leftOut.add(subject);
    }
  }

  /** Takes what `refuse` threw, and throws anything else again. */
  addThrown(thrown: unknown): void {
    if (!(thrown instanceof Refusal)) throw thrown;
    this.add(thrown.error);
  }

  /** In the order of the text. */
  list(): InputError[] {
    const remarks = [...this.bySubject.values()].map(withOtherLines);
    remarks.sort((first, second) => (first.position?.start ?? 0) - (second.position?.start ?? 0));
    return this.leftOut.size === 0 ? remarks : [...remarks, { message: `And ${this.leftOut.size} more.` }];
  }
}

/** Like `catchRefusal`, for work that can note a refusal and go on. */
export function gatherRefusals<T>(work: (refusals: Remarks) => T): Either<InputError, T> {
  const refusals = new Remarks();
  const result = catchRefusal(() => work(refusals));
  if (result._tag === 'Left') refusals.add(result.left);
  const [first, ...others] = refusals.list();
  if (first === undefined) return result;
  return left(others.length === 0 ? first : { ...first, others });
}

const longestExcerpt = 60;

/** A user's text, cut short enough to stand in a message. */
export function excerpt(text: string): string {
  return text.length <= longestExcerpt ? text : `${text.slice(0, longestExcerpt)}…`;
}
