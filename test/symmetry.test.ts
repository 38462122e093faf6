import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { builtInCalculi } from '../calculi/index.js';
import { withClaims } from '../core/calculus/claims.js';
import { extend } from '../core/calculus/extend.js';
import { monitor } from '../core/calculus/property.js';
import { rule } from '../core/calculus/rule.js';
import { controls } from '../core/calculus/table.js';
import { modelOf } from '../core/model.js';
import { sourceOf } from '../core/syntax/source.js';
import { Operation } from '../core/values/functions.js';
import { audit, check } from '../explorer/check.js';
import { explore } from '../explorer/explore.js';
import { orderDependence, summaryOf, withoutSymmetry } from '../explorer/symmetry/test-support.js';
import { alikeProgram } from './support/alike.js';
import { modelFor, sharedMemory } from './support/shared-memory.js';

/** More programs are a matter of `SYMMETRY_RUNS=50 npx vitest run test/symmetry.test.ts`. */
const RUNS = Number(process.env.SYMMETRY_RUNS ?? 1);
const PATIENT = { timeout: 120_000 * RUNS };
const [chocola] = builtInCalculi;

function read(text, options = {}, calculi = builtInCalculi) {
  const model = modelOf(sourceOf(text, 'test.ilv'), calculi, options);
  if (model._tag === 'Left') throw new Error(model.left.message);
  return model.right;
}

function endsOf(model, reduction = undefined) {
  return summaryOf(model, null, { maxStates: 20_000, reduction }).ends;
}

function counter(n, ending = '(mapv join tasks) x') {
  return `#lang chocola (def x (ref 0))
(def tasks (vec (for [_ (range ${n})] (fork (atomic (alter x inc) nil))))) ${ending}`;
}

describe.each(builtInCalculi)('$name', (calculus) => {
  const { variants: covered } = read(`#lang ${calculus.name} 1`).semantics.symmetry;
  const settings = [[], [], ...[...covered].map(({ name }) => [name])];
  const cases = Array.from({ length: RUNS }, () => settings).flat();
  const searchesOf = ({ semantics }) => [null, ...semantics.symmetry.properties];

  it('does the same whatever the order of its names, where it claims to', PATIENT, () => {
    const generated = fc.sample(calculus.generator(fc), { seed: 1, numRuns: cases.length });
    for (const [seed, variants] of cases.entries()) {
      for (const text of [`#lang ${calculus.name}\n${generated[seed]}`, alikeProgram(calculus.name, seed)]) {
        const model = read(text, { variants });
        for (const property of searchesOf(model)) {
          expect(orderDependence(model, property, seed), `${variants} ${property?.name}\n${text}`).toBeNull();
        }
      }
    }
  });

  it('finds with symmetry what it finds without, and every witness replays', PATIENT, () => {
    let compared = 0;
    for (const [seed, variants] of cases.entries()) {
      const text = alikeProgram(calculus.name, seed);
      const model = read(text, { variants });
      // What a lemma finds may depend on the orders that are tried.
      const searches = searchesOf(model).filter((property) => property?.kind !== 'lemma');
      for (const property of new Set([null, searches[seed % searches.length]])) {
        const { ends } = summaryOf(model, property, { maxStates: 300 });
        if (ends === null) continue;
        const expected =
          summaryOf(model, property, { maxStates: 500, reduction: 'none' }).ends ??
          summaryOf(withoutSymmetry(model), property, { maxStates: 1000 }).ends;
        if (expected === null) continue;
        expect(ends, `${variants} ${property?.name}\n${text}`).toEqual(expected);
        compared++;
      }
    }
    expect(compared).toBeGreaterThan(cases.length / 4);
  });
});

describe('the states of alike threads', () => {
  const mutex = `#lang scoop (def x (create-separate {:n 0}))
(dotimes [_ 12] (let [c (create-separate {})]
  (separate [c] (call c (fn [_] (separate [x] (call x set-field! :n (inc (query x field :n))))))))) x`;

  it('are few when main has let go of them', () => {
    expect(summaryOf(read(mutex), null, { maxStates: 40 }).ends).toEqual(['{:n 12}']);
  });

  it('are few when main keeps their handles, for each property too', PATIENT, () => {
    const model = read(counter(8));
    for (const property of [
      null,
      ...chocola.properties.filter(({ impliedBy }) => typeof impliedBy !== 'string'),
    ]) {
      expect(summaryOf(model, property, { maxStates: 600 }).ends).toEqual(property === null ? ['8'] : []);
    }
    expect(summaryOf(withoutSymmetry(model), null, { maxStates: 200 }).ends).toBeNull();
  });

  it('are few in MV-RP, whose rules choose among nodes that the threads made', () => {
    const model = read(`#lang mvrp (def x (var 0))
(run! join (for [_ (range 3)] (fork (signal (when (= @x 2) (println "two"))) (transaction [x] (set! x (inc (now x)))) nil)))`);
    const [reduced, plain] = [model, withoutSymmetry(model)].map((each) =>
      summaryOf(each, null, { maxStates: 5000 }),
    );
    expect(reduced.ends).toEqual(plain.ends);
    expect(reduced.states).toBeLessThan(0.7 * plain.states);
  });

  it('do not count how far main has got with joining them', () => {
    expect(summaryOf(read(counter(12)), null, { maxStates: 120 }).ends).toEqual(['12']);
  });

  it('are all kept without reduction', () => {
    const model = read(counter(3));
    const states = (each) => explore(each, { reduction: 'none' }).stats.states;
    expect(states(model)).toBe(states(withoutSymmetry(model)));
  });
});

describe('the results of alike threads', () => {
  const program = (n, ending) =>
    read(`#lang chocola (def x (ref 0))
(def results (mapv join (for [_ (range ${n})] (fork (atomic (alter x inc)))))) ${ending}`);

  it('do not multiply states if nothing looks at them', () => {
    expect(summaryOf(program(8, '[(count results) x]'), null, { maxStates: 600 }).ends).toEqual(['[8 8]']);
  });

  it.each([
    'results',
    '(= (first results) 1)',
    '(= results [1 2 3])',
    '(count (conj #{} results))',
    '(let [f (fn [] results)] (join (fork (f))))',
    '(do (println results) 0)',
    '(results 0)',
    '(apply max (rest results))',
  ])('are kept for %s', (ending) => {
    const model = program(3, ending);
    expect(endsOf(model)).toEqual(endsOf(withoutSymmetry(model)));
    expect(check(model).complete).toBe(true);
  });

  it('are kept if they are only tested', () => {
    const text = `#lang chocola (def x (ref 0))
(def fs (for [_ (range 3)] (fork (= 1 (atomic (alter x inc))))))
(let [answer (if (join (first fs)) :first :later)] (run! join fs) answer)`;
    expect(endsOf(read(text))).toEqual([':first', ':later']);
  });
});

describe('a pool', () => {
  it.each([3, 4])('hides no livelock that only some of its %i threads lead to', (n) => {
    const text = `#lang chocola (def x (ref 0)) (def go (ref false))
(def fs (vec (for [_ (range ${n})] (fork (when (= (atomic (alter x inc)) 2) (loop [] (when-not @go (recur))))))))
(join (fs 0)) (join (fs 1)) (atomic (ref-set go true)) (mapv join fs) :ok`;
    expect(endsOf(read(text))).toEqual([':ok', 'livelock', 'endless']);
  });

  it.each([
    '(join (tasks 0)) (join (tasks 1)) (let [v @x] (run! join tasks) v)',
    '(join (tasks 2)) (let [late (fork @x)] (run! join tasks) (join late))',
    '(join (tasks 0)) (join (tasks 3)) (assert (= @x 4))',
    '(join (tasks 0)) (let [v (choose 0 1)] (join (tasks 1)) (atomic (ref-set x v)) (run! join tasks) x)',
  ])('lets main go on when it does more than join: %s', (ending) => {
    const model = read(counter(4, ending));
    expect(endsOf(model)).toEqual(endsOf(withoutSymmetry(model)));
  });

  it('is split before main can compare a member with its handles', () => {
    const text = `#lang scoop (def last (create-separate {:who nil}))
(def ws (vec (for [_ (range 3)] (create-separate {}))))
(doseq [w ws] (separate [w] (call w (fn [me] (separate [last] (call last set-field! :who me))))))
(let [who (separate [last] :when (query last field :who) (query last field :who))] (mapv #(= % who) ws))`;
    expect(endsOf(read(text))).toEqual(['[false false true]', '[false true false]', '[true false false]']);
  });

  it('is split before a member gets a cell that is too deep to rename', () => {
    const text = `#lang chocola (def x (ref 0))
(defn deep [r n] (if (zero? n) (atomic (alter x inc)) (+ (deep r (dec n)) @r)))
(mapv join (for [_ (range 3)] (fork (atomic (alter x identity)) (deep (ref 0) 500))))`;
    expect(endsOf(read(text))).toHaveLength(6);
  });

  it('that forms in every round of a loop leaves the space finite', () => {
    const text = `#lang chocola (def x (ref 0))
(loop [] (run! join (for [_ (range 3)] (fork (atomic (ref-set x (- 1 @x)))))) (recur))`;
    expect(endsOf(read(text))).toEqual(['livelock', 'endless']);
  });
});

describe('the claim of symmetry', () => {
  const symmetryOf = (calculus, variants = []) =>
    read(counter(2), { variants }, [calculus]).semantics.symmetry;

  it('is void for a rule, a result or a variant that it was not made for', () => {
    const amends = { fork: (old) => ({ ...old, apply: (...args) => old.apply(...args) }) };
    const withVariant = extend(chocola, { variants: [{ name: 'mine', summary: '', amends, keeps: 'all' }] });
    expect(symmetryOf(withVariant)).not.toBeNull();
    expect(symmetryOf(withVariant, ['mine'])).toBeNull();
    expect(symmetryOf(extend(chocola, { amends, keeps: 'all' }))).toBeNull();
    expect(symmetryOf({ ...chocola, result: () => 1 })).toBeNull();
    expect(modelFor('1').semantics.symmetry).toBeNull();
  });

  it('does not cover a property that is added later', () => {
    const mine = monitor({ name: 'mine', summary: '', initial: 0, watches: {}, observe: () => 0 });
    expect(symmetryOf(extend(chocola, { properties: [mine] })).properties.has(mine)).toBe(false);
  });

  describe('when it is false', () => {
    const rank = new Operation('rank', [0, 0]);
    const ranking = rule({
      name: 'rank',
      at: rank,
      apply: (state, thread) => state.resume(thread, state.keys(controls).indexOf(thread)),
    });
    const { syntax, rules } = sharedMemory;
    const ranked = { ...sharedMemory, syntax: { ...syntax, operations: [...syntax.operations, rank] } };
    const calculus = withClaims({ ...ranked, rules: [...rules, ranking] }, {}, { symmetric: true });
    const text = '(def c (cell 0)) (dotimes [_ 3] (spawn (store c (rank)))) c';

    it('is found out by shuffling the names', () => {
      const seeds = [1, 2, 3, 4, 5];
      expect(seeds.some((seed) => orderDependence(modelFor(text, calculus), null, seed))).toBe(true);
    });

    it('is found out by the audit', () => {
      const first = '(def c (cell 0)) (mapv wait (for [_ (range 3)] (spawn (rank))))';
      expect(audit(modelFor(first, calculus), { properties: [] }).falseClaim?.claim).toBe('symmetric');
    });
  });
});
