import type { Position } from '../../core/syntax/source.js';
import { type Block, type Statement, type Suspension, variablesIn } from './statement.js';
import type { Atom, Type, Unit } from './unit.js';

/** The loop whose body is being built. */
interface OpenLoop {
  /** How many variables the routine had before the loop's own. */
  readonly olderVariables: number;
  readonly caches: string[];
}

/** A place that failing tests jump to. */
export interface Failure {
  readonly label: string;
  jumps: number;
}

function onlyFails({ yes, no: [first] }: Extract<Statement, { kind: 'if' }>, { label }: Failure): boolean {
  return yes.length === 0 && first?.kind === 'break' && first.label === label;
}

/** Collects the statements and the locals of one routine. */
export class Builder {
  readonly variables: string[] = [];
  readonly caches: string[] = [];
  /** Whether the routine calls anything that could call it again. */
  makesCalls = false;
  /** In library code, the expression for the program's call that led there. */
  callSite: string | null;
  private loop: OpenLoop | null = null;
  private statements: Statement[] = [];
  private points = 0;
  private labels = 0;

  constructor(
    readonly unit: Unit,
    readonly isLibrary: boolean,
  ) {
    this.callSite = isLibrary ? 'p' : null;
  }

  get isInLoop(): boolean {
    return this.loop !== null;
  }

  newVariable(): string {
    const name = `v${this.variables.length}`;
    this.variables.push(name);
    return name;
  }

  newLabel(name: string): string {
    return `${name}${this.labels++}`;
  }

  newSuspension(): Suspension {
    return { point: ++this.points, saved: [] };
  }

  /** A variable that is 0 whenever the innermost loop is entered or resumed. */
  newCache(name: string): string {
    const cache = `${name}${this.caches.length}`;
    this.caches.push(cache);
    this.loop?.caches.push(cache);
    return cache;
  }

  /** Whether an atom has one value in all rounds of the innermost loop. */
  isInvariant({ code }: Atom): boolean {
    const { loop } = this;
    const isOlder = (name: string): boolean =>
      name === 'c' || Number(name.slice(1)) < (loop?.olderVariables ?? 0);
    return loop !== null && variablesIn(code).every(isOlder);
  }

  siteOf(position: Position): string {
    return this.callSite ?? String(this.unit.addSite(position));
  }

  /** The expression that tells the machine where the next error would be raised. */
  markSite(position: Position): string {
    return `m.site = ${this.siteOf(position)}`;
  }

  add(statement: Statement): void {
    this.statements.push(statement);
  }

  /** Evaluates `code` now. */
  hold(code: string, type?: Type): Atom {
    const target = this.newVariable();
    this.add({ kind: 'assign', target, code });
    return { code: target, type };
  }

  /** For code that has no effect and raises no error. */
  holdIfUsed(code: string, type?: Type): Atom {
    const target = this.newVariable();
    this.add({ kind: 'assign', target, code, isOptional: true });
    return { code: target, type };
  }

  /** The statements that `build` adds. */
  block(build: () => void): Block {
    const outer = this.statements;
    const inner: Statement[] = [];
    this.statements = inner;
    build();
    this.statements = outer;
    return inner;
  }

  /** `variables` are the newest, and `build` adds the body. */
  addLoop(label: string, variables: readonly string[], build: () => void): void {
    const outer = this.loop;
    const caches: string[] = [];
    this.loop = { olderVariables: this.variables.length - variables.length, caches };
    const body = this.block(build);
    this.loop = outer;
    for (const target of caches) this.add({ kind: 'assign', target, code: '0' });
    this.add({ kind: 'loop', label, variables, body });
  }

  fail(failure: Failure): void {
    failure.jumps++;
    this.add({ kind: 'break', label: failure.label });
  }

  failUnless(code: string, failure: Failure): void {
    this.add({ kind: 'if', code, yes: [], no: this.block(() => this.fail(failure)) });
  }

  /** Adds what `test` adds, followed by one of two branches. */
  either(test: (failure: Failure) => void, onSuccess: () => void, onFailure: () => void): void {
    const failure = { label: this.newLabel('no'), jumps: 0 };
    const steps = this.block(() => test(failure));
    const yes = this.block(onSuccess);
    const no = this.block(onFailure);
    const last = steps.at(-1);
    if (failure.jumps === 1 && last?.kind === 'if' && onlyFails(last, failure)) {
      for (const step of steps.slice(0, -1)) this.add(step);
      this.add({ ...last, yes, no });
      return;
    }
    const label = this.newLabel('done');
    const success: Block = [...steps, ...yes, { kind: 'break', label }];
    this.add({
      kind: 'labelled',
      label,
      body: [{ kind: 'labelled', label: failure.label, body: success }, ...no],
    });
  }
}
