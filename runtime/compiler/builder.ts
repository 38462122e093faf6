import type { Position } from '../../core/syntax/source.js';
import { type Block, type Statement, type Suspension, variablesIn } from './statement.js';
import type { Atom, Type, Unit } from './unit.js';

/** The loop whose body is being built. */
export interface OpenLoop {
  readonly variables: readonly string[];
  /** How many variables the routine had before those. */
  readonly olderVariables: number;
  /** By the vector and the index that they are for. */
  readonly windows: Map<string, Window>;
}

/** The leaf of a vector that holds the element at a variable of the loop; see vectors.ts. */
export interface Window {
  readonly caches: readonly string[];
  readonly isReady: string;
  readonly refill: string;
  readonly read: string;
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
  loop: OpenLoop | null = null;
  /** The variables that get captured values before the outermost open loop, by the code that reads those. */
  private readonly loaded = new Map<string, string>();
  private statements: Statement[] = [];
  private points = 0;
  private labels = 0;

  constructor(
    readonly unit: Unit,
    readonly isLibrary: boolean,
  ) {
    this.callSite = isLibrary ? 'p' : null;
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

  newCache(name: string): string {
    const cache = `${name}${this.caches.length}`;
    this.caches.push(cache);
    return cache;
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

  /** A loop reads a captured value once, before its first round. */
  nearby(atom: Atom): Atom {
    if (this.loop === null || atom.callee !== undefined || !atom.code.startsWith('c[')) return atom;
    const code = this.loaded.get(atom.code) ?? this.newVariable();
    this.loaded.set(atom.code, code);
    return { ...atom, code };
  }

  /** Whether an atom has one value in all rounds of the open loop. */
  isInvariant({ code }: Atom, { olderVariables }: OpenLoop): boolean {
    const isOlder = (name: string): boolean => name === 'c' || Number(name.slice(1)) < olderVariables;
    return variablesIn(code).every(isOlder) || [...this.loaded.values()].includes(code);
  }

  /** Adds a loop whose `variables` are the newest. `build` adds a round. */
  addLoop(label: string, variables: readonly string[], build: () => void): void {
    const outer = this.loop;
    const windows = new Map<string, Window>();
    this.loop = { variables, olderVariables: this.variables.length - variables.length, windows };
    const head: Statement[] = [{ kind: 'guard', at: this.newSuspension() }];
    const round = this.block(build);
    this.loop = outer;
    if (outer === null) {
      for (const [code, target] of this.loaded) this.add({ kind: 'assign', target, code, isOptional: true });
      this.loaded.clear();
    }
    for (const { caches, isReady, refill } of windows.values()) {
      for (const target of caches) this.add({ kind: 'assign', target, code: '0' });
      head.push({ kind: 'window', isReady, code: refill });
    }
    this.add({ kind: 'loop', label, variables, body: [...head, ...round] });
  }

  fail(failure: Failure): void {
    failure.jumps++;
    this.add({ kind: 'break', label: failure.label });
  }

  failUnless(code: string, failure: Failure): void {
    this.add({ kind: 'if', code, yes: [], no: this.block(() => this.fail(failure)) });
  }

  /** Adds what `test` adds, followed by one of two branches. */
  either(test: (failure: Failure) => void, onSuccess: (() => void) | null, onFailure: () => void): void {
    const failure = { label: this.newLabel('no'), jumps: 0 };
    const steps = this.block(() => test(failure));
    const yes = onSuccess === null ? [] : this.block(onSuccess);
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
