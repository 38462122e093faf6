import type { Get, Handling, Pick, Plan, Read, SnippetUse, Statement, Target, Twins } from './index.js';

/** A lattice with a few of its elements, as program text. So few that threads keep meeting on them. */
export interface Sample {
  readonly description: string;
  /** The first two are compatible. */
  readonly elements: readonly [string, string, string];
  /** Whether the first and the last join to top. */
  readonly canConflict?: boolean;
  /** For each element, the path of an IVar that it fills. */
  readonly paths?: readonly [string, string, string];
  readonly isCustom?: boolean;
}

export const maxSample: Sample = { description: ':max', elements: ['1', '2', '0'] };

/** The plainest come first, since shrinking moves that way. */
export const samples: readonly Sample[] = [
  maxSample,
  { description: ':set', elements: ['#{:x}', '#{:y}', '#{:x :y}'] },
  { description: ':ivar', elements: ['1', '1', '2'], canConflict: true, paths: ['', '', ''] },
  {
    description: '[:pair :ivar :ivar]',
    elements: ['[1 nil]', '[nil 2]', '[3 nil]'],
    canConflict: true,
    paths: ['0', '1', '0'],
  },
  {
    description: '[:map :ivar]',
    elements: ['{:x 1}', '{:y 2}', '{:x 3}'],
    canConflict: true,
    paths: [':x', ':y', ':x'],
  },
  { description: '[:map :max]', elements: ['{:x 0}', '{:x 1}', '{:y 0}'] },
  { description: '[:custom 0 bit-or]', elements: ['1', '2', '3'], isCustom: true },
  {
    description: '[:custom 0 (fn [x y] (if (= (bit-and (bit-or x y) 5) 5) :top (bit-or x y)))]',
    elements: ['1', '2', '4'],
    canConflict: true,
    isCustom: true,
  },
];

/** No theorem covers these, but the explorer's reduction has to. */
export const lawlessSamples: readonly Sample[] = [
  { description: '[:custom nil (fn [x y] (or x y))]', elements: ['1', '2', '3'], isCustom: true },
  {
    description: '[:custom 0 (fn [x y] (if (= (+ x y) 3) 0 (max x y)))]',
    elements: ['1', '2', '4'],
    isCustom: true,
  },
  {
    description: '[:custom 0 (fn [x y] (assert (not= [x y] [2 1])) (max x y))]',
    elements: ['1', '2', '3'],
    isCustom: true,
  },
];

const LVARS = ['a', 'b'] as const;
const BRANCHES = ['x', 'y', 'z'];
const WITH_VALUE = ['get-lvar', 'get-ivar', 'get-state', 'freeze', 'freeze-after', 'new', 'par', 'pass-lvar'];
/** In a loop, these would leave more behind in every round. */
const LASTING = ['fork', 'add-handler', 'add-to-pool', 'println', 'new', 'pass-lvar', 'snippet'];

function form(...parts: readonly string[]): string {
  return `(${parts.filter((part) => part !== '').join(' ')})`;
}

function setOf(members: readonly string[]): string {
  return `#{${[...new Set(members)].join(' ')}}`;
}

function hasValue(statement: Statement): boolean {
  return statement.kind === 'snippet'
    ? statement.snippet.place === 'read'
    : WITH_VALUE.includes(statement.kind);
}

/** Writes one plan as a program, in which every read shows in the outcome and only what is used is defined. */
export class Writer {
  private readonly definitions = new Map<string, string>();
  /** For each LVar, the elements that the text so far puts. */
  private readonly written: readonly [Pick[], Pick[]] = [[], []];
  /** The puts with which main ends, for which the late gets wait. */
  private readonly lastPuts = new Set<string>();
  /** The kinds of the statements around the one that is being written. */
  private readonly enclosing: Statement['kind'][] = [];

  constructor(private readonly plan: Plan) {}

  program(): string {
    const before = this.plan.before.map((statement) => this.effect(statement));
    const branches = this.plan.branches.map((branch, index) => `${BRANCHES[index]} ${this.sequence(branch)}`);
    const after = this.plan.after.map((statement) => this.expression(statement));
    const names = [...this.definitions.keys()].sort();
    const shown = [
      ...BRANCHES.slice(0, branches.length),
      ...after,
      ...names.filter((name) => name !== 'pool'),
    ];
    const result = `[${shown.join(' ')}]`;
    const end = [...this.lastPuts, result].join(' ');
    const last = branches.length === 0 ? end : `(let-par [${branches.join('\n          ')}]\n  ${end})`;
    const definitions = names.map((name) => `(def ${name} ${this.definitions.get(name)})`);
    return `${[...definitions, ...before, last].join('\n')}\n`;
  }

  private defined(name: string, value: string): string {
    this.definitions.set(name, value);
    return name;
  }

  private sample({ lvar }: Target): Sample {
    return this.plan.lattices[lvar];
  }

  private lvar(target: Target): string {
    return this.defined(LVARS[target.lvar], form('new-lvar', this.sample(target).description));
  }

  private logged(value: string): string {
    return form('put', this.defined('log', '(new-lvar :set)'), `#{${value}}`);
  }

  /** For a place that drops the value. */
  private effect(statement: Statement): string {
    const text = this.expression(statement);
    return hasValue(statement) ? this.logged(text) : text;
  }

  private effects(body: readonly Statement[]): string {
    return body.map((statement) => this.effect(statement)).join(' ');
  }

  private sequence(statements: readonly Statement[]): string {
    const texts = statements.map((statement) => this.expression(statement)).join(' ');
    if (statements.length === 1) return texts;
    return statements.slice(0, -1).some(hasValue) ? `[${texts}]` : form('do', texts);
  }

  private isInside(...kinds: readonly Statement['kind'][]): boolean {
    return kinds.some((kind) => this.enclosing.includes(kind));
  }

  private isInLoop(): boolean {
    return this.isInside('forever', 'poll');
  }

  private expression(statement: Statement): string {
    if (this.isInLoop() && LASTING.includes(statement.kind)) return 'nil';
    this.enclosing.push(statement.kind);
    const text = this.textOf(statement);
    this.enclosing.pop();
    return text;
  }

  private textOf(statement: Statement): string {
    switch (statement.kind) {
      case 'put':
        return this.put(statement);
      case 'get-lvar':
      case 'get-ivar':
      case 'get-state':
      case 'freeze':
        return this.read(statement);
      case 'add-handler':
      case 'add-to-pool':
      case 'freeze-after':
        return this.handling(statement);
      case 'quiesce':
        return form('quiesce', this.defined('pool', '(new-pool)'));
      case 'when':
        return form('when', this.comparison('=', statement.read), this.effects(statement.body));
      case 'poll':
        return form('while', this.comparison('not=', statement.read), this.effects(statement.body));
      case 'forever':
        return form('while', 'true', this.effects(statement.body));
      case 'fail':
        return '(assert false)';
      case 'snippet':
        return this.snippet(statement);
      case 'twins':
        return this.twins(statement);
      // An LVar holds data only, so functions and handles travel as the values of branches.
      case 'pass-function':
        return `(let-par [task (fn [] ${this.effects(statement.body) || 'nil'})] (task))`;
      case 'pass-lvar': {
        const { description } = this.sample(statement);
        const element = this.element(statement);
        const maker = `(let [made (new-lvar ${description})] (fork (put made ${element})) {:lvar made})`;
        return `(let-par [box ${maker}] (get-lvar (:lvar box) #{${element}}))`;
      }
      case 'put-handle':
        return form('put', this.lvar(statement), this.lvar(statement));
      case 'fork':
        return form('fork', this.effects(statement.body) || 'nil');
      case 'par':
        return form('par', ...statement.body.map((branch) => this.expression(branch)));
      case 'new': {
        const fill = `(fork (put own ${this.element(statement)}))`;
        return `(let [own (new-lvar ${this.sample(statement).description})] ${fill} (get-lvar own #{${this.element(statement)}}))`;
      }
      case 'choose':
        return form('put', this.lvar(statement), form('choose', ...this.sample(statement).elements.slice(1)));
      case 'println':
        return form('println', String(statement.pick));
    }
  }

  private comparison(operator: string, read: Read): string {
    const element = this.read(read.kind === 'freeze' ? read : { ...read, kind: 'get-lvar' });
    return form(operator, element, this.element(read));
  }

  private snippet(use: SnippetUse): string {
    const { snippet } = use;
    if (snippet.place !== 'counter')
      return snippet.write({ lvar: this.lvar(use), element: this.element(use) });
    const own = this.defined('counter', '(new-lvar :max)');
    // A callback that raises the LVar which it handles would never come to rest.
    const canShare =
      this.sample(use) === maxSample && !this.isInside('add-handler', 'add-to-pool', 'freeze-after');
    return snippet.write({
      shared: canShare ? this.lvar(use) : own,
      own,
      number: maxSample.elements[use.pick],
    });
  }

  private twins(twins: Twins): string {
    const picks = [twins.pick, twins.otherPick];
    this.written[twins.lvar].push(...picks);
    const work = form('fn', '[mine]', form('put', this.lvar(twins), 'mine'), this.effects(twins.body));
    const calls = picks.map((pick) => form('work', this.element({ ...twins, pick })));
    const isPar = twins.areAwaited || this.isInLoop();
    const threads = isPar ? [form('par', ...calls)] : calls.map((call) => form('fork', call));
    return form('let', `[work ${work}]`, ...threads);
  }

  private element(target: Target): string {
    return this.sample(target).elements[target.pick];
  }

  private put(target: Target): string {
    this.written[target.lvar].push(target.pick);
    return form('put', this.lvar(target), this.element(target));
  }

  private read(read: Read): string {
    if (read.kind === 'freeze') return form('freeze', this.lvar(read));
    if (read.threshold === 'blind') return this.get(read);
    if (read.threshold === 'late' && this.isInside('fork', 'add-handler', 'add-to-pool')) {
      this.lastPuts.add(form('put', this.lvar(read), this.element(read)));
      return this.get(read);
    }
    const written = this.written[read.lvar];
    const pick = written[read.pick % written.length];
    if (pick !== undefined) return this.get({ ...read, pick });
    const put = this.put(read);
    return form('do', this.isInLoop() ? put : form('fork', put), this.get(read));
  }

  private get(get: Get): string {
    const path = this.sample(get).paths?.[get.pick];
    if (get.kind === 'get-ivar' && path !== undefined) return form('get-ivar', this.lvar(get), path);
    if (get.kind === 'get-state') return form('get-state', this.lvar(get), setOf(this.states(get)));
    return form('get-lvar', this.lvar(get), setOf(this.thresholds(get)));
  }

  private thresholds(get: Get): readonly string[] {
    const { elements, canConflict } = this.sample(get);
    if (get.threshold === 'compatible') return elements.slice(0, 2);
    return get.threshold === 'several' && canConflict ? [elements[0], elements[2]] : [this.element(get)];
  }

  private states(get: Get): readonly string[] {
    if (get.threshold !== 'several') return this.thresholds(get).map((element) => `[${element} false]`);
    return ['nil', ...this.sample(get).elements].map((element) => `[${element} true]`);
  }

  private handling(handling: Handling): string {
    const { kind, body } = handling;
    const callback = `(fn [event] ${this.effects(body) || this.logged('event')})`;
    const pool = kind === 'add-to-pool' ? this.defined('pool', '(new-pool)') : '';
    const operation = kind === 'freeze-after' ? kind : 'add-handler';
    return form(operation, this.lvar(handling), this.events(handling), callback, pool);
  }

  private events(handling: Handling): string {
    const { elements, isCustom } = this.sample(handling);
    if (handling.events === 'one') return setOf([this.element(handling)]);
    return handling.events === 'deltas' && !isCustom ? ':deltas' : setOf(elements.slice(0, 2));
  }
}
