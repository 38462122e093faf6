// A check saves searches by lemmas, by sharing, and by leaving out what has no events to judge.
import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { builtInCalculi } from '../calculi/index.js';
import { lemma, monitor, Undecided, Violation } from '../core/calculus/property.js';
import { propertiesOf } from '../core/calculus/standard-properties.js';
import { controls } from '../core/calculus/table.js';
import { modelOf } from '../core/model.js';
import { sourceOf } from '../core/syntax/source.js';
import { check } from '../explorer/check.js';
import { explore } from '../explorer/explore.js';
import { alikeProgram } from './support/alike.js';
import { modelFor } from './support/shared-memory.js';

/** More programs are a matter of `LEMMA_RUNS=20 npx vitest run test/shortcuts.test.ts`. */
const RUNS = Number(process.env.LEMMA_RUNS ?? 1);

function read(text, options = {}) {
  const model = modelOf(sourceOf(text, 'test.ilv'), builtInCalculi, options);
  if (model._tag === 'Left') throw new Error(model.left.message);
  return model.right;
}

const verdictsOf = ({ properties }) => Object.fromEntries(properties.map((it) => [it.name, it.verdict]));

describe.each(builtInCalculi)('$name', (calculus) => {
  const settings = [[], [], [], ...calculus.variants.map(({ name }) => [name])];
  const cases = Array.from({ length: RUNS }, () => settings).flat();

  it('gives each property the verdict of a plain search of its own', { timeout: 120_000 * RUNS }, () => {
    const generated = fc.sample(calculus.generator(fc), { seed: 7, numRuns: cases.length });
    let compared = 0;
    for (const [at, variants] of cases.entries()) {
      const isAlike = at % 5 === 0 && calculus.name !== 'mvrp';
      const text = isAlike ? alikeProgram(calculus.name, at) : `#lang ${calculus.name}\n${generated[at]}`;
      const model = read(text, { variants });
      if (explore(model, { maxStates: 150 }).cut !== null) continue;
      const together = verdictsOf(check(model, { maxStates: 600 }));
      for (const property of calculus.properties.filter(({ impliedBy }) => typeof impliedBy !== 'string')) {
        const properties = [{ ...property, impliedBy: undefined }];
        const [{ verdict }] = check(model, { properties, maxStates: 600 }).properties;
        if (verdict === 'unknown') continue;
        expect(together[property.name], `${property.name} under ${variants}\n${text}`).toBe(verdict);
        compared++;
      }
    }
    expect(compared).toBeGreaterThan(cases.length / 2);
  });
});

describe('a check of all properties', () => {
  const family = (name, n) =>
    readFileSync(`bench/explorer/${name}/model.ilv`, 'utf8').replace(/def n \d+/, `def n ${n}`);

  it.each([
    ['the counter', family('counter', 3)],
    ['the philosophers', family('philosophers', 5)],
    ['a shared signal', family('shared-signal', 3)],
    ['choices', family('choices', 5)],
  ])('has about twice the states of the outcomes, for %s', (_name, text) => {
    const { stats, complete } = check(read(text));
    expect(complete).toBe(true);
    expect(stats.states).toBeLessThan(2.2 * explore(read(text)).stats.states);
  });

  it('drops printed lines once the outcomes are known', () => {
    const model = read(
      family('counter', 3)
        .replace('(atomic', '(do (println _) (atomic')
        .replace(' nil)', ' nil) (println _))'),
    );
    expect(check(model).stats.states).toBeLessThan(1.2 * explore(model).stats.states);
  });

  it('tries transactions on refs of their own in one order', () => {
    const model = read(
      '#lang chocola (run! join (for [r (mapv ref (range 30))] (fork (atomic (alter r inc)))))',
    );
    expect(check(model, { maxStates: 500 }).complete).toBe(true);
  });

  it('lets a future finish before an attempt that joins it begins', () => {
    const model = read(`#lang chocola (def x (ref 0)) (def late (fork (println 1) (println 2)))
(def other (fork (println 3))) (atomic (join late) (ref-set x (choose 1 2))) (join other) nil`);
    expect(verdictsOf(check(model))['intratransactional-determinacy']).toBe('fails');
  });

  it('drops results that nobody reads', () => {
    expect(check(read(family('counter', 7).replace(' nil)', ')')), { maxStates: 500 }).complete).toBe(true);
  });

  it('shows a monitor the steps that the search of outcomes leaves out', () => {
    const model = read(family('counter', 5));
    const noAbort = monitor({
      name: 'no-abort',
      summary: '',
      initial: 0,
      watches: { abort: 'unordered' },
      observe: () => new Violation('an abort'),
    });
    const properties = [propertiesOf(model.semantics.calculus)[2], noAbort];
    expect(verdictsOf(check(model, { properties }))['no-abort']).toBe('fails');
  });

  it('decides a long history beside one slow revision', () => {
    const program = (slow, round) =>
      read(`#lang revisions (def x (ref 0)) (def y (ref 0)) (def slow (rfork ${slow}))
(dotimes [_ 260] (rjoin (rfork ${round}))) (rjoin slow) [x y]`);
    expect(verdictsOf(check(program('(ref-set y @x)', '(alter x inc)'))).serializability).toBe('holds');
    expect(verdictsOf(check(program('(ref-set y 1)', '(alter x + @y)'))).serializability).toBe('holds');
  });

  it('keeps the results that an attempt chooses between', () => {
    const model = read(`#lang chocola (def x (ref 0))
(def tasks (vec (for [_ (range 3)] (fork (atomic (alter x inc)))))) (run! join tasks)
(atomic (join (tasks (choose 0 1)))) nil`);
    expect(verdictsOf(check(model))['intratransactional-determinacy']).toBe('fails');
  });
});

describe('monitors that share a search', () => {
  const model = modelFor('(def x (cell 0)) (dotimes [i 7] (spawn (store x i))) nil');
  const watching = (name, observe, initial = 0) =>
    monitor({ name, summary: '', initial, watches: { store: 'unordered' }, observe });
  const calm = (name) => watching(name, (memory) => memory);
  const checked = (properties, maxStates = undefined) =>
    check(model, { properties: [propertiesOf(model.semantics.calculus)[2], ...properties], maxStates });

  it('go on when one of them fails or gives up', () => {
    const failing = watching('failing', (memory, { value }) => (value === 3 ? new Violation('3') : memory));
    const report = checked([calm('a'), failing, watching('unsure', () => new Undecided('no')), calm('b')]);
    expect(verdictsOf(report)).toMatchObject({ a: 'holds', failing: 'fails', unsure: 'unknown', b: 'holds' });
    expect(report.properties[2].counterexample().explanation.summary).toMatch(/3/);
  });

  it('part if one of them has far more states', () => {
    const hoarder = watching('hoarder', (values, { value }) => [...values, value], []);
    const report = checked([calm('a'), hoarder, calm('b')], 5000);
    expect(verdictsOf(report)).toMatchObject({ a: 'holds', hoarder: 'unknown', b: 'holds' });
  });
});

describe('a lemma', () => {
  const implied = (follow) =>
    monitor({
      name: 'no-store',
      summary: '',
      initial: 0,
      watches: { store: 'unordered' },
      observe: () => new Violation('a store'),
      impliedBy: lemma({ name: 'careless', watches: { store: 'unordered' }, tables: [], follow }),
    });
  const model = modelFor('(store (cell 0) 1)');

  it('is convicted by the audit if it holds where its property fails', () => {
    const { audit } = check(model, { properties: [implied((state) => state)], reduction: 'audit' });
    expect(audit.falseClaim).toMatchObject({ claim: 'impliedBy', property: 'no-store' });
  });

  it('may change only its own tables', () => {
    const properties = [implied((state) => state.remove(controls, state.main))];
    expect(() => check(model, { properties })).toThrow(/the lemma careless failed: it changed controls/);
  });
});
