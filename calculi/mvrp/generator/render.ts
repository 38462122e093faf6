import { certain } from '../../../core/index.js';
import type { Action, Definition, Ending, GroupKind, Pick, Plan, SignalKind, Thread } from './plans.js';

/** A program defines those that it mentions. Each mentions only earlier ones. */
const INPUTS = {
  x: '(var 0)',
  y: '(var 0)',
  e: '(evt)',
  f: '(var identity)',
  slot: '(var x)',
  job: '(var (fn [] (now y)))',
  worker: '(var nil)',
};

const signals: Record<SignalKind, (a: string, b: string, name: string) => string> = {
  sum: (a, b) => `(signal (+ @${a} @${b}))`,
  copy: (a) => `(map-signal ${a} identity)`,
  parity: (a) => `(signal (mod (depend ${a}) 2))`,
  total: (a) => `(signal-with 0 (fn [self] (+ (* 2 (before self)) @${a})))`,
  peek: (a, b) => `(signal (+ @${a} (after ${b})))`,
  lag: (a, b) => `(signal (+ @${a} (before ${b})))`,
  switch: (a, b) => `(signal (if (pos? @${a}) @${b} 0))`,
  gate: (a, b) => `(signal (if (pos? @${a}) 0 @${b}))`,
  nest: (a, b) => `(signal (if (pos? @${a}) @(signal (+ @${b} @(var 1))) 0))`,
  fold: () => '(fold e 0 +)',
  'fold-changes': (a) => `(fold (changed ${a}) 0 +)`,
  'fold-mapped': () => '(fold (map-event e inc) 0 +)',
  'fold-filtered': () => '(fold (filter-event e odd?) 0 +)',
  sample: (a) => `(fold (event (when @e (after ${a}))) 0 +)`,
  apply: (a) => `(signal (@f @${a}))`,
  'apply-closure': (a) => `(map-signal (signal (let [v @${a}] (fn [] v))) (fn [get] (get)))`,
  follow: () => '(signal (depend @slot))',
  hang: (a) => `(signal (while (pos? @${a})) 0)`,
  print: (a, _b, name) => `(signal (let [v @${a}] (println "${name}" v) v))`,
  choose: (a) => `(signal (if (pos? @${a}) (choose 0 1) 0))`,
  assert: (a, b) => `(signal (assert (<= @${a} (inc @${b}))) 0)`,
};

function picked(names: readonly string[], pick: Pick): string {
  return certain(names[pick % names.length]);
}

/** `name` comes to depend on the other signal once `control` is positive. `first` is how `name` begins. */
function knot(name: string, control: string, otherBody: string, first = ''): string[] {
  const [slot, other] = [`${name}-slot`, `${name}-other`];
  return [
    `(def ${slot} (var y))`,
    `(def ${name} (signal ${first}(if (pos? @${control}) @(after ${slot}) 0)))`,
    `(def ${other} (signal ${otherBody}))`,
    `(set! ${slot} ${other})`,
  ];
}

const groups: Record<GroupKind, (a: string, b: string, name: string) => string[]> = {
  seesaw: (a, _b, name) => knot(name, a, `(if (pos? @${a}) 1 @${name})`),
  loop: (a, _b, name) => knot(name, a, `@${name}`),
  mistakes: (a, _b, name) => [
    ...knot(name, a, `(if (pos? (after ${a})) 1 @${name})`),
    `(when (choose true false) (join (now ${a})))`,
    `(when (choose true false) (transaction [] (now ${a}) (depend (choose ${a} 0))))`,
    `(set! ${a} 1)`,
  ],
  relay: (a, _b, name) => [
    `(def ${name}-relay (signal @${a}))`,
    ...knot(name, a, `(println "other") (if (pos? @${name}-relay) 1 @${name})`, `(println "${name}") `),
  ],
  swap: (a, b, name) => [
    `(def ${name}-relay (signal @${b}))`,
    `(def ${name} (signal (let [v (if (pos? @${a}) @${name}-relay @${b})] (println "${name}" v) v)))`,
  ],
};

function isGroup(kind: string): kind is GroupKind {
  return Object.hasOwn(groups, kind);
}

function renderDefinition(
  { kind, first, second }: Definition,
  name: string,
  earlier: readonly string[],
): string[] {
  const [a, b] = [picked(earlier, first), picked(earlier, first + 1 + second)];
  if (typeof kind === 'object') {
    return [`(def ${name} (signal ${kind.write({ node: b, number: String(first) })} @${a}))`];
  }
  if (isGroup(kind)) return groups[kind](a, b, name);
  return [`(def ${name} ${signals[kind](a, b, name)})`];
}

function renderAction({ kind, target, value, first, second }: Action, names: readonly string[]): string {
  const [a, b] = [picked(names, first), picked(names, second)];
  if (typeof kind === 'object') {
    const statement = kind.write({ input: target, node: a, number: String(value) });
    return kind.place === 'thread' ? statement : `(transaction [${target}] ${statement})`;
  }
  const texts: Record<typeof kind, string> = {
    set: `(set! ${target} ${value})`,
    'set-both': `(update! x ${value} y ${value})`,
    fire: `(fire e ${value})`,
    guarded: `(transaction [${target}] (when (zero? (now ${a})) (set! ${target} ${value})))`,
    increment: `(transaction [${target}] (set! ${target} (inc (now ${a}))))`,
    snapshot: `(transaction [${value === 0 ? '' : target}] [(now ${a}) (now ${b})])`,
    'set-and-read': `(transaction [${target}] (set! ${target} ${value}) (now ${a}))`,
    'set-and-print': `(transaction [${target}] (set! ${target} ${value}) (println "${target}"))`,
    now: `(now ${a})`,
    create: `(signal (+ @${a} @${b}))`,
    print: `(transaction [] (println (now ${a})))`,
    'set-any': `(set! (choose x y) ${value})`,
    'pass-function': `(set! f ${value === 1 ? 'inc' : `(fn [v] (* v ${value}))`})`,
    call: `((now f) ${value})`,
    'pass-node': `(set! slot ${target})`,
    'pass-new': `(set! slot (var ${value}))`,
    'set-passed': `(set! (now slot) ${value})`,
    'pass-job': `(set! job (fn [] (set! ${target} ${value})))`,
    'do-job': '((now job))',
    'pass-thread': `(set! worker (fork ${value}))`,
    'join-passed': '(when-let [thread (now worker)] (join thread))',
  };
  return texts[kind];
}

function renderEnding({ kind, target, watched }: Ending, names: readonly string[]): string[] {
  const node = picked(names.toReversed(), watched);
  const isZero = `(zero? (now ${node}))`;
  const texts: Record<Exclude<Ending['kind'], 'return'>, string> = {
    poll: `(while ${isZero})`,
    retry: `(while (transaction [${target}] (or ${isZero} (set! ${target} 0))))`,
    insist: `(while ${isZero} (set! ${target} 0))`,
    spin: `(when ${isZero} (while true))`,
    hang: `(transaction [] (while (now ${node})))`,
    'hang-if': `(transaction [] (while ${isZero}))`,
    'hang-holding': `(transaction [${target}] (while ${isZero}))`,
    'hang-after': `(transaction [${target}] (set! ${target} 1) (while ${isZero}))`,
    fail: '(assert false)',
    'fail-if': `(assert ${isZero})`,
    'fail-inside': `(transaction [${target}] (set! ${target} 1) (assert ${isZero}))`,
    misuse: `(transaction [] (when ${isZero} (set! ${target} 1)))`,
  };
  return kind === 'return' ? [] : [texts[kind]];
}

function inputsOf(text: string): [name: string, input: string][] {
  const mentioned = new Set(wordsOf(text));
  for (const [name, input] of Object.entries(INPUTS)) {
    if (mentioned.has(name)) for (const word of wordsOf(input)) mentioned.add(word);
  }
  return Object.entries(INPUTS).filter(([name]) => mentioned.has(name));
}

function wordsOf(text: string): string[] {
  return text.split(/[^\w-]+/);
}

/** The program gives what each thread saw, and the final value of each node that holds a number. */
export function render({ definitions, setup, forked, main }: Plan): string {
  const signalNames = definitions.map((_, index) => `s${index + 1}`);
  const names = ['x', 'y', ...signalNames];
  const results = ({ actions, ending }: Thread): string => {
    const forms = [...actions.map((action) => renderAction(action, names)), ...renderEnding(ending, names)];
    return `[${forms.join(' ')}]`;
  };
  const lines = [
    ...definitions.flatMap((definition, index) =>
      renderDefinition(definition, certain(signalNames[index]), names.slice(0, index + 2)),
    ),
    ...setup.map((action) => renderAction(action, names)),
    ...forked.map((thread, index) => `(def t${index + 1} (fork ${results(thread)}))`),
  ];
  const seen = [results(main), ...forked.map((_, index) => `(join t${index + 1})`)];
  const inputs = inputsOf([...lines, ...seen].join(' '));
  const vars = inputs.map(([name]) => name).filter((name) => names.includes(name));
  const result = `[${[...seen, ...vars, ...signalNames].join(' ')}]`;
  return `${[...inputs.map(([name, input]) => `(def ${name} ${input})`), ...lines, result].join('\n')}\n`;
}
