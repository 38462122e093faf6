import { markSavedVariables, needsSpilling, spill } from './spill.js';
import { type Block, forEachStatement, type Routine, type Statement, type Suspension } from './statement.js';

type Loop = Extract<Statement, { kind: 'loop' }>;

/** The words of stack that a call takes besides its variables. */
const FRAME_OVERHEAD = 12;

/** Keeps the copies in a twin from growing with the square of the nesting. */
const MOST_LOOPS_COPIED = 3;

function nestedLoops(block: Block): number {
  let count = 0;
  forEachStatement(block, ({ kind }) => {
    if (kind === 'loop') count++;
  });
  return count;
}

/** The last suspension inside, or 0. */
function lastPoint(block: Block): number {
  let last = 0;
  forEachStatement(block, (statement) => {
    if ('at' in statement) last = statement.at.point;
  });
  return last;
}

/** Of a loop's body that can be suspended only at the guard that it starts with. */
function isTight(body: Block): boolean {
  return body[0]?.kind === 'guard' && lastPoint(body.slice(1)) === 0;
}

/**
 * Statements that change nothing, to stand before a loop. V8 keeps a variable in a register, and stops checking
 * it, only if it enters as a known number. It cuts the other path at the store as long as that has never run.
 */
function unboxingHints({ variables, body }: Loop): string[] {
  const tested = new Set<string>();
  const assigned = new Set<string>();
  forEachStatement(body, (statement) => {
    if ('target' in statement) assigned.add(statement.target);
    if (!('code' in statement)) return;
    for (const [name] of statement.code.matchAll(/(?<=typeof )v\d+(?= === 'number')/g)) tested.add(name);
  });
  return [...tested]
    .filter((name) => variables.includes(name) || !assigned.has(name))
    .map((name) => `${name} = typeof ${name} === 'number' ? +${name} : (m.site = m.site, ${name});`);
}

/**
 * Prints a routine twice: as it is called, and as its twin, which resumes a frame. The twin skips every
 * statement up to the suspension `at`, clears `at`, and from there on does what the routine does.
 */
class RoutinePrinter {
  readonly lines: string[] = [];
  private indent = '';

  constructor(
    private readonly routine: Routine,
    private readonly frameTag: number,
  ) {}

  printCallable(): void {
    const { name, parameters, locals, caches, isLibrary, body } = this.routine;
    this.braced(`const ${name} = (${['c', 'd', ...parameters].join(', ')}) =>`, () => {
      this.line(`let ${['t', ...locals].join(', ')};`);
      this.declareCaches();
      if (isLibrary) this.line('let p = m.site;');
      this.line(`d += ${FRAME_OVERHEAD + parameters.length + locals.length + caches.length};`);
      this.block(body, false);
    });
  }

  printTwin(): void {
    const { name, parameters, locals, body } = this.routine;
    this.braced(`const ${name}_resume = (frame, value) =>`, () => {
      this.line(`let ${['at = frame[1]', 'd = 0', 'c', 'p', 't', ...parameters, ...locals].join(', ')};`);
      this.declareCaches();
      this.braced('switch (at)', () => forEachStatement(body, (statement) => this.restore(statement)));
      this.block(body, true);
    });
  }

  private declareCaches(): void {
    const { caches } = this.routine;
    if (caches.length > 0) this.line(`let ${caches.map((name) => `${name} = 0`).join(', ')};`);
  }

  private restore(statement: Statement): void {
    if (!('at' in statement)) return;
    const loads = statement.at.saved.map((variable, index) => `${variable} = frame[${index + 2}];`);
    if ('target' in statement) loads.push(`${statement.target} = value;`);
    this.line([`case ${statement.at.point}:`, ...loads, 'break;'].join(' '));
  }

  private block(block: Block, mayBeSkipping: boolean): void {
    let start = 0;
    block.forEach((statement, index) => {
      const last = mayBeSkipping ? lastPoint([statement]) : 0;
      if (last === 0) return;
      const skipped = block.slice(start, index);
      if (skipped.length > 0) this.braced('if (at === 0)', () => this.block(skipped, false));
      this.braced(`if (at <= ${last})`, () => this.resumable(statement));
      start = index + 1;
    });
    for (const statement of block.slice(start)) this.statement(statement, false);
  }

  private resumable(statement: Statement): void {
    if ('at' in statement) {
      this.line('if (at !== 0) at = 0;');
      this.braced('else', () => this.statement(statement, false));
    } else {
      this.statement(statement, true);
    }
  }

  private statement(statement: Statement, mayBeSkipping: boolean): void {
    switch (statement.kind) {
      case 'assign':
        this.line(`${statement.target} = ${statement.code};`);
        break;
      case 'call':
        this.line(`${statement.target} = ${statement.code};`);
        this.line(`if (${statement.target} === undefined) ${this.save(statement.at)}`);
        break;
      case 'guard':
        this.line(`if (d > guard[0] && mustUnwind(d)) ${this.save(statement.at)}`);
        break;
      case 'window':
        this.line(`if (!(${statement.isReady})) ${statement.code};`);
        break;
      case 'return':
        this.line(`return ${statement.code};`);
        break;
      case 'continue':
      case 'break':
        this.line(`${statement.kind} ${statement.label};`);
        break;
      case 'labelled':
        this.braced(`${statement.label}:`, () => this.block(statement.body, mayBeSkipping));
        break;
      case 'loop':
        if (isTight(statement.body)) this.tightLoop(statement, mayBeSkipping);
        else this.loop(statement, mayBeSkipping);
        break;
      case 'if': {
        const { code, yes, no } = statement;
        const test = mayBeSkipping ? `at === 0 ? ${code} : at <= ${lastPoint(yes)}` : code;
        if (yes.length === 0 && !mayBeSkipping) {
          this.braced(`if (!(${code}))`, () => this.block(no, false));
          break;
        }
        this.braced(`if (${test})`, () => this.block(yes, mayBeSkipping));
        if (no.length > 0) this.braced('else', () => this.block(no, mayBeSkipping));
      }
    }
  }

  private loop({ label, body }: Loop, mayBeSkipping: boolean): void {
    this.braced(`${label}: for (;;)`, () => {
      this.round(body, mayBeSkipping);
      this.line('break;');
    });
  }

  /**
   * The guard's call and the windows stand outside the rounds, so that V8 can keep their variables in registers
   * and check once what does not change.
   */
  private tightLoop(loop: Loop, mayBeSkipping: boolean): void {
    const { label, body } = loop;
    const areReady = body.flatMap((statement) => (statement.kind === 'window' ? [statement.isReady] : []));
    const roundStart = 1 + areReady.length;
    this.braced(`${label}_guarded: for (;;)`, () => {
      this.block(body.slice(0, roundStart), mayBeSkipping);
      for (const hint of unboxingHints(loop)) this.line(hint);
      this.braced(`${label}: do`, () => {
        this.block(body.slice(roundStart), false);
        this.line(`break ${label}_guarded;`);
      });
      this.line(`while (${['d <= guard[0]', ...areReady].join(' && ')});`);
    });
  }

  /**
   * V8 boxes a fraction on every round of a loop whose variables may come from a frame. So once a twin has
   * found its place, a loop around other loops goes on in a plain copy, which starts them afresh.
   */
  private round(body: Block, mayBeSkipping: boolean): void {
    const nested = mayBeSkipping ? nestedLoops(body) : 0;
    if (nested === 0 || nested > MOST_LOOPS_COPIED) {
      this.block(body, mayBeSkipping);
      return;
    }
    this.braced('if (at === 0)', () => this.block(body, false));
    this.braced('else', () => this.block(body, true));
  }

  private save({ point, saved }: Suspension): string {
    return `return save([${[this.frameTag, point, ...saved].join(', ')}]);`;
  }

  private braced(head: string, printBody: () => void): void {
    const outer = this.indent;
    this.line(`${head} {`);
    this.indent += '  ';
    printBody();
    this.indent = outer;
    this.line('}');
  }

  private line(text: string): void {
    this.lines.push(this.indent + text);
  }
}

/** The routines and then `twins`, the array in which the frame tagged `~n` finds its twin at `n`. */
export function printRoutines(routines: readonly Routine[]): string[] {
  const twins: string[] = [];
  const texts = routines.map((routine) => {
    const isSpilled = needsSpilling(routine);
    if (!isSpilled) markSavedVariables(routine.body);
    const printer = new RoutinePrinter(isSpilled ? spill(routine) : routine, ~twins.length);
    printer.printCallable();
    if (lastPoint(routine.body) > 0) {
      printer.printTwin();
      twins.push(`${routine.name}_resume`);
    }
    return printer.lines.join('\n');
  });
  return [...texts, `const twins = [${twins.join(', ')}];`];
}
