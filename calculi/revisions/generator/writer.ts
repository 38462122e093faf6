import type { Snippet } from '../../../core/index.js';

/** A location that the program's first lines define. */
export type Counter = 'x' | 'y' | 'sum' | 'fussy';

/** What becomes of a new revision's handle. */
export type Fate = 'joined' | 'kept' | 'stored' | 'listed' | 'merged-in';

/**
 * A program before it has names. An index picks among the handles in scope, whichever those are, so any
 * part can be shrunk away and the program stays closed.
 */
export type Statement =
  | { readonly kind: 'set'; readonly target: Counter; readonly value: number }
  | { readonly kind: 'snippet'; readonly snippet: Snippet; readonly target: Counter; readonly value: number }
  | { readonly kind: 'increment'; readonly target: Counter }
  | { readonly kind: 'copy' | 'set-if-zero'; readonly target: Counter; readonly source: Counter }
  | { readonly kind: 'choose' | 'draw'; readonly target: Counter }
  | { readonly kind: 'print' | 'assert'; readonly source: Counter }
  | { readonly kind: 'append' | 'toggle'; readonly value: number }
  | { readonly kind: 'box'; readonly isCumulative: boolean }
  | { readonly kind: 'unbox' | 'join-stored' | 'join-listed' | 'call-stored' }
  | { readonly kind: 'forever' | 'store-function'; readonly body: readonly Statement[] }
  | { readonly kind: 'poll'; readonly source: Counter; readonly body: readonly Statement[] }
  /** Two revisions run one function, which ends by writing the value that it is given. */
  | { readonly kind: 'twins'; readonly body: readonly Statement[]; readonly areIdentical: boolean }
  | { readonly kind: 'fork'; readonly body: readonly Statement[]; readonly fate: Fate }
  | { readonly kind: 'join' | 'join-any' | 'join-and-fail'; readonly index: number };

/** More would put a search without reduction out of reach. */
const MOST_REVISIONS = 4;

const addition = '(fn [o m r] (+ m (- r o)))';

const definitions = {
  x: '(ref 0)',
  y: '(versioned 0)',
  sum: `(cumulative 0 ${addition})`,
  peak: '(cumulative 0 (fn [o m r] (max m r)))',
  fussy: '(cumulative 0 (fn [o m r] (assert (= o m)) (if (= r 2) (ref r) r)))',
  items: '(cumulative-list [])',
  members: '(cumulative-set [1])',
  dice: '(versioned-random 0)',
  box: '(ref nil)',
  slot: '(ref nil)',
  handles: '(cumulative-list [])',
  task: '(ref nil)',
};

type Global = keyof typeof definitions;
type Fork = Extract<Statement, { kind: 'fork' }>;
type Twins = Extract<Statement, { kind: 'twins' }>;
type Simple = Exclude<Statement, { readonly body: unknown } | { readonly index: number }>;

/** In a loop, these would never come back to a state. */
const GROWING: readonly Statement['kind'][] = ['print', 'append', 'draw', 'unbox', 'call-stored', 'snippet'];

/** An expression, and the name that the lines below have for its value. */
interface Line {
  readonly text: string;
  readonly binds?: string;
}

function nested(lines: readonly Line[]): string {
  return lines.reduceRight((rest, { text, binds }) => {
    const form = binds === undefined ? `${text} ${rest}` : `(let [${binds} ${text}] ${rest || 'nil'})`;
    return form.trimEnd();
  }, '');
}

class Renderer {
  readonly used = new Set<Global>();
  private revisions = 0;
  /** The handles that the end of their block is still to join. */
  private unclaimed = new Set<string>();
  /** Whether the code that is being written can run again and again. */
  private isRepeated = false;

  block(statements: readonly Statement[], outer: readonly string[]): Line[] {
    const own: string[] = [];
    const lines = statements.flatMap((statement) => {
      const added = this.statement(statement, [...outer, ...own]);
      own.push(...added.flatMap(({ binds }) => binds ?? []));
      return added;
    });
    return [
      ...lines,
      ...own.filter((handle) => this.unclaimed.has(handle)).flatMap((handle) => this.join(handle)),
    ];
  }

  private statement(statement: Statement, scope: readonly string[]): Line[] {
    if (this.isRepeated && GROWING.includes(statement.kind)) return [];
    switch (statement.kind) {
      case 'fork':
        return this.fork(statement, scope);
      case 'twins':
        return this.twins(statement, scope);
      case 'forever':
        return [{ text: `(while true ${this.repeated(statement.body, scope)})` }];
      case 'poll': {
        const test = `(zero? @${this.use(statement.source)})`;
        return [{ text: `(while ${test} ${this.repeated(statement.body, scope)})` }];
      }
      case 'store-function':
        return [{ text: `(ref-set ${this.use('task')} (fn [] ${this.repeated(statement.body, scope)}))` }];
      case 'join': {
        const candidates = scope.filter((handle) => this.unclaimed.has(handle));
        return this.join(candidates[statement.index % candidates.length]);
      }
      case 'join-any':
        return this.join(scope[statement.index % scope.length]);
      case 'join-and-fail': {
        // The handle stays unclaimed, so two revisions may race for it, and the error shows who won.
        const handle = scope[statement.index % scope.length];
        return handle === undefined ? [] : [{ text: `(rjoin ${handle})` }, { text: '(assert false)' }];
      }
      default:
        return [{ text: this.simple(statement) }];
    }
  }

  private repeated(body: readonly Statement[], scope: readonly string[]): string {
    const { isRepeated, unclaimed } = this;
    this.isRepeated = true;
    // It may also never run, so the handles from outside stay to be joined there.
    this.unclaimed = new Set();
    const text = nested(this.block(body, scope)) || 'nil';
    this.isRepeated = isRepeated;
    this.unclaimed = unclaimed;
    return text;
  }

  private twins({ body, areIdentical }: Twins, scope: readonly string[]): Line[] {
    if (this.revisions + 2 > MOST_REVISIONS) return [];
    this.revisions += 2;
    const work = nested([...this.block(body, scope), { text: `(ref-set ${this.use('y')} n)` }]);
    const forks = `(for [n [1 ${areIdentical ? 1 : 2}]] (rfork ${work}))`;
    return [{ text: `(doseq [twin ${forks}] (rjoin twin))` }];
  }

  private fork(fork: Fork, scope: readonly string[]): Line[] {
    if (this.revisions === MOST_REVISIONS) return [];
    const { body } = fork;
    const fate = this.isRepeated ? 'joined' : fork.fate;
    const handle = `r${++this.revisions}`;
    const text = `(rfork ${nested(this.block(body, scope)) || 'nil'})`;
    if (fate === 'stored') return [{ text: `(ref-set ${this.use('slot')} ${text})` }];
    if (fate === 'listed') return [{ text: `(alter ${this.use('handles')} conj ${text})` }];
    if (fate === 'merged-in') {
      // The handle reaches a store only as the result of a merge function.
      const carrier = `(let [${handle} ${text}] (cumulative nil (fn [o m r] ${handle})))`;
      const merge = `(rjoin (rfork (ref-set carrier 0))) (ref-set ${this.use('slot')} @carrier)`;
      return [{ text: `(let [carrier ${carrier}] ${merge})` }];
    }
    if (fate === 'joined') this.unclaimed.add(handle);
    return [{ text, binds: handle }];
  }

  private join(handle: string | undefined): Line[] {
    if (handle === undefined) return [];
    this.unclaimed.delete(handle);
    return [{ text: `(rjoin ${handle})` }];
  }

  private simple(statement: Simple): string {
    switch (statement.kind) {
      case 'set':
        return `(ref-set ${this.use(statement.target)} ${statement.value})`;
      case 'snippet':
        return statement.snippet.write({ ref: this.use(statement.target), number: String(statement.value) });
      case 'increment':
        return `(alter ${this.use(statement.target)} ${this.isRepeated ? '#(if (zero? %) 1 0)' : 'inc'})`;
      case 'copy':
        return `(ref-set ${this.use(statement.target)} @${this.use(statement.source)})`;
      case 'set-if-zero':
        return `(when (zero? @${this.use(statement.source)}) (ref-set ${this.use(statement.target)} 1))`;
      case 'choose':
        return `(ref-set ${this.use(statement.target)} (choose 0 1))`;
      case 'draw':
        return `(ref-set ${this.use(statement.target)} (next-random ${this.use('dice')} 3))`;
      case 'print':
        return `(println @${this.use(statement.source)})`;
      case 'assert':
        return `(assert (zero? @${this.use(statement.source)}))`;
      case 'append':
        return `(alter ${this.use('items')} conj ${statement.value})`;
      case 'toggle':
        return `(alter ${this.use('members')} ${statement.value === 1 ? 'disj' : 'conj'} ${statement.value})`;
      case 'box':
        return `(ref-set ${this.use('box')} ${statement.isCumulative && !this.isRepeated ? definitions.sum : definitions.x})`;
      case 'unbox':
        return `(when-let [inner @${this.use('box')}] (alter inner inc))`;
      case 'join-stored':
        return `(when-let [stored @${this.use('slot')}] (rjoin stored))`;
      case 'join-listed':
        return `(doseq [listed @${this.use('handles')}] (rjoin listed))`;
      case 'call-stored':
        return `(when-let [stored @${this.use('task')}] (stored))`;
    }
  }

  private use(wanted: Global): string {
    // Merging sums again and again would make them grow.
    const global = wanted === 'sum' && this.isRepeated ? 'peak' : wanted;
    this.used.add(global);
    return global;
  }
}

/** The program defines the locations that it uses, and ends with them unless `hasResult` is false. */
export function render(statements: readonly Statement[], hasResult: boolean): string {
  const renderer = new Renderer();
  const lines = renderer.block(statements, []);
  const globals = Object.entries(definitions).filter(([name]) => renderer.used.has(name as Global));
  return [
    ...globals.map(([name, definition]) => `(def ${name} ${definition})`),
    ...lines.map(({ text, binds }) => (binds === undefined ? text : `(def ${binds} ${text})`)),
    hasResult ? `[${globals.map(([name]) => name).join(' ')}]` : 'nil',
  ].join('\n');
}
