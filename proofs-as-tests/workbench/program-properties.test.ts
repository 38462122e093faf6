// Generated properties of generated programs get the same verdict with reduction, without it, and from a
// second implementation. Each execution that is shown for one replays.
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { builtInCalculi } from '../../calculi/index.js';
import { accept } from '../../core/bad-input.js';
import { findProperty } from '../../core/calculus/standard-properties.js';
import { testCounts } from '../../core/syntax/expression.js';
import { audit, check } from '../../explorer/check.js';
import { replayTrace, saveTrace } from '../../explorer/execution/saved-trace.js';
import { randomNumbers } from '../../explorer/search/random.js';
import { plainGraph, plainVerdict } from '../../test/support/plain-properties.js';
import { sharedMemory } from '../../test/support/shared-memory.js';
import { parse, programs } from '../../workbench/library.js';

const seed = Number(process.env.INTERLEAVE_SEED ?? 1);
const numRuns = Number(process.env.INTERLEAVE_PROGRAMS ?? 6);
const mostStates = 200;
const calculi = [...builtInCalculi, sharedMemory];

/** Tests of one or two handles, on contents that they do have in some state. */
function testsOn(graph, pick) {
  const seen = new Map(graph.flatMap(({ values }) => Object.entries(values)).map((it) => [it.join(), it]));
  function atom() {
    const [name, printed] = pick([...seen.values()]);
    const text = `(= (str [@${name}]) ${JSON.stringify(`[${printed}]`)})`;
    return { text, names: [name], isTrue: (values) => values[name] === printed };
  }
  const not = ({ text, names, isTrue }) => ({
    text: `(not ${text})`,
    names,
    isTrue: (values) => !isTrue(values),
  });
  const both = (left, right) => ({
    text: `(and ${left.text} ${right.text})`,
    names: [...left.names, ...right.names],
    isTrue: (values) => left.isTrue(values) && right.isTrue(values),
  });
  const shapes = [atom, () => not(atom()), () => both(atom(), atom()), () => not(both(atom(), not(atom())))];
  return seen.size === 0 ? null : () => pick(shapes)();
}

/** Gives the kind and verdict of each property; none if the program is too large. */
function compareOn(text, number, variants = []) {
  const random = randomNumbers(seed, number);
  const names = [...text.matchAll(/^\(def (\S+)/gm)].map(([, name]) => name);
  const graph = plainGraph(parse(text, { variants, calculi }), names, mostStates);
  const newTest = graph && testsOn(graph, (items) => items[Math.floor(random() * items.length)]);
  if (newTest === null) return [];
  const stated = [...Object.entries(testCounts), ...Object.entries(testCounts)].map(([kind, count], at) => ({
    name: `p${at}`,
    kind,
    tests: Array.from({ length: count }, newTest),
  }));
  const forms = stated.map(
    ({ name, kind, tests }) => `(defproperty ${name} (${kind} ${tests.map((test) => test.text).join(' ')}))`,
  );
  const whole = [text, ...forms].join('\n');
  const model = parse(whole, { variants, calculi });
  const all = [...stated, { name: 'fair-termination', kind: 'fair-termination', tests: [] }];
  const properties = all.map(({ name }) =>
    accept(findProperty(model.semantics.calculus, name, model.program)),
  );
  const expected = all.map(({ name, kind, tests }) => `${name} ${plainVerdict(graph, kind, tests)}`);
  const about = `under [${variants}]\n${whole}\n`;
  const [reduced, full] = ['partial-order', 'none'].map((reduction) =>
    check(model, { properties, reduction }),
  );
  for (const report of [full, reduced]) {
    expect(
      report.properties.map(({ name, verdict }) => `${name} ${verdict}`),
      about,
    ).toEqual(expected);
  }
  for (const { name, counterexample, example } of reduced.properties) {
    const shown = (counterexample ?? example)?.();
    if (shown === undefined) continue;
    const saved = JSON.stringify(saveTrace(shown.execution, { property: name }));
    const replay = replayTrace(saved, calculi);
    expect(replay.right?.explanation.summary ?? replay.left.message, about).toBe(shown.explanation.summary);
  }
  if (number % 4 === 0) expect(audit(model, { properties }).falseClaim?.statement, about).toBeUndefined();
  return all.map(({ kind }, at) => `${kind} ${reduced.properties[at].verdict}`);
}

it.for(builtInCalculi)('the searches agree on programs of $name, under its variants too', (calculus) => {
  const verdicts = fc.sample(programs(calculus, fc), { seed, numRuns }).flatMap((text, number) => {
    const variant = number % 3 === 2 ? calculus.variants[number % calculus.variants.length] : undefined;
    return compareOn(text, number, variant === undefined ? [] : [variant.name]);
  });
  expect(verdicts.filter((verdict) => verdict.endsWith('holds'))).not.toEqual([]);
  expect(verdicts.filter((verdict) => verdict.endsWith('fails'))).not.toEqual([]);
});

const alikeThreads = [
  `#lang chocola
(def x (ref 0))
(def y (ref 0))
(mapv join (for [_ (range 2)] (fork (let [seen @x] (atomic (ref-set x (inc seen)) (ref-set y seen))) nil)))`,
  `#lang lvish
(def x (new-lvar :max))
(def y (new-lvar :set))
(dotimes [_ 2] (fork (put x (choose 1 2)) (put y #{1})))`,
  `#lang scoop
(def x (create-separate {:n 0}))
(def y (create-separate {:n 0}))
(doseq [each [x y]] (separate [each] (call each (fn [own] (set-field! own :n 1) (set-field! own :n 2)))))`,
];

it.for(alikeThreads)('the searches agree where threads are alike, %#', (text) => {
  const verdicts = Array.from({ length: Math.ceil(numRuns / 2) }, (_, number) =>
    compareOn(text, number),
  ).flat();
  expect(verdicts).toEqual(expect.arrayContaining(['always fails', 'reachable holds']));
});

/** Two threads that set flags, spin on them and loop. In `shared` a thread also blocks, and is enabled now and then. */
const looping = {
  chocola: {
    share: 1,
    declare: (flag) => `(def ${flag} (ref false))`,
    read: (flag) => `@${flag}`,
    write: (flag, value) => `(atomic (ref-set ${flag} ${value}))`,
    wait: (flag) => `(while (not @${flag}) nil)`,
    start: (body) => `(def t (fork ${body}))`,
  },
  shared: {
    share: 10,
    declare: (flag) => `(def ${flag} (cell ${flag === 'x' ? 1 : 0}))`,
    read: (flag) => `(= @${flag} 1)`,
    write: (flag, value) => `(store ${flag} ${Number(value)})`,
    wait: (flag) => `(do (take-one ${flag}) (store y 1))`,
    start: (body) => `(def t (spawn ${body}))`,
  },
};

function loopingPrograms(lang) {
  const { declare, read, write, wait, start } = looping[lang];
  const flag = fc.constantFrom('x', 'x', 'y');
  const set = fc.tuple(flag, fc.boolean()).map(([name, value]) => write(name, value));
  const body = fc.oneof(
    set,
    flag.map(wait),
    fc.tuple(flag, set).map(([name, step]) => `(while (not ${read(name)}) ${step})`),
    fc
      .tuple(flag, fc.boolean())
      .map(([name, first]) => `(while true ${write(name, first)} ${write(name, !first)})`),
    set.map((step) => `(while (choose true false) ${step})`),
  );
  return fc
    .tuple(body, body)
    .map(([other, own]) => [`#lang ${lang}`, declare('x'), declare('y'), start(other), own].join('\n'));
}

it('fairness agrees with a second implementation on programs that loop', () => {
  const verdicts = Object.keys(looping).flatMap((lang) =>
    fc
      .sample(loopingPrograms(lang), { seed, numRuns: looping[lang].share * numRuns })
      .flatMap((text, number) => compareOn(text, number)),
  );
  for (const kind of ['eventually', 'leads-to', 'fair-termination']) {
    expect(verdicts).toEqual(expect.arrayContaining([`${kind} holds`, `${kind} fails`]));
  }
});
