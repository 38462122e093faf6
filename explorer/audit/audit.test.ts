import { describe, expect, it } from 'vitest';
import { extend } from '../../core/calculus/extend.js';
import { invariant, monitor, Violation } from '../../core/calculus/property.js';
import { ascending, fewTwos, heap, modelFor, sharedMemory } from '../../test/support/shared-memory.js';
import { audit, check, checkAsync } from '../check.js';
import { explore } from '../explore.js';

const race = '(def x (cell 0)) (spawn (store x 1)) @x';
const claiming = (claims) => extend(sharedMemory, { claims, keeps: 'all' });
const safeLoad = claiming({ load: { safe: true } });
const texts = ({ outcomes }) => outcomes.map(({ text }) => text);
const rulesOf = ({ steps }) => steps.map(({ rule }) => rule);

function falseClaimIn(text, calculus, options = { properties: [] }) {
  return audit(modelFor(text, calculus), options).falseClaim;
}

describe('a clean audit', () => {
  const model = modelFor(`(def x (cell 0)) (def y (cell 0))
    (spawn (store x 2) (store y 2) (assert (= @x 2)))
    (spawn (while (zero? @y) nil) (store x 1))
    (spawn (while (= @x 1) nil))`);

  it('gives the outcomes and the states of a search without reduction', () => {
    const [plain, checked] = ['none', 'audit'].map((reduction) => explore(model, { reduction }));
    expect(texts(checked)).toEqual(texts(plain));
    expect(checked.audit).toMatchObject({ verdict: 'clean', states: plain.stats.states });
    expect(checked.audit.claims).toBeGreaterThan(0);
  });

  it('gives its verdicts, also when it pauses', async () => {
    const verdicts = ({ properties }) => properties.map(({ verdict }) => verdict);
    const checked = await checkAsync(model, { reduction: 'audit' });
    expect(checked.audit.verdict).toBe('clean');
    expect(verdicts(checked)).toEqual(verdicts(check(model, { reduction: 'none' })));
  });
});

describe('a false claim of a rule', () => {
  it('is named, with the way to it, the step taken and what is lost', () => {
    const { claim, rule, loss, way, taken, lost } = falseClaimIn(race, safeLoad);
    expect([claim, rule, loss.text]).toEqual(['safe', 'load', 'the outcome 1']);
    expect([way(), ...taken(), lost()].map(rulesOf)).toEqual([
      ['cell', 'spawn'],
      ['cell', 'spawn', 'load'],
      ['cell', 'spawn', 'store', 'load'],
    ]);
  });

  it('is found where the outcomes hide it', () => {
    const text = `(if (choose true false) (choose 0 1) (let [x (cell 0)] (spawn (store x 1)) @x))`;
    expect(texts(explore(modelFor(text, safeLoad)))).toEqual(['0', '1']);
    expect(falseClaimIn(text, safeLoad)).toMatchObject({ claim: 'safe', rule: 'load' });
  });

  it('is found on a cycle, from which the state that lost a step can be reached again', () => {
    const text = `(def x (cell 0))
      (spawn (while true (store x 1) (store x 0)))
      (while true (assert (or (= @x 0) (= @x 1))))`;
    const hasty = claiming({ store: { safe: (_state, _thread, [, value]) => value === 0 } });
    expect(falseClaimIn(text, hasty)).toMatchObject({ claim: 'safe', rule: 'store' });
  });

  it.for([
    ['livelock', '(def x (cell 0)) (spawn (store x 1)) (when (= @x 1) (while true @x))'],
    ['endless', '(def x (cell 0)) (spawn (store x 1)) (when (= @x 1) (while (choose true false) @x))'],
  ])('can lose a cycle: %s', ([kind, text]) => {
    const { loss, lost } = falseClaimIn(text, safeLoad);
    expect(loss.kind).toBe(kind);
    expect(lost().loop).not.toBeNull();
  });

  it('can be the footprint of a rule that does not apply yet', () => {
    const text = `(def lock (cell 0)) (def x (cell 0))
      (spawn (take-one lock) (store x 1))
      (let [opener (spawn (store lock 1))] @x)`;
    const found = falseClaimIn(text, claiming({ take: { footprint: () => [] } }));
    expect(found).toMatchObject({ claim: 'footprint', rule: 'take' });
  });

  it('can be anyOrder', () => {
    const found = falseClaimIn('(choose 1 2)', claiming({ choose: { safe: true, anyOrder: true } }));
    expect(found).toMatchObject({ claim: 'anyOrder', rule: 'choose' });
  });

  it('names a table that exposes too little among the suspects', () => {
    const text = '(def box (cell (cell 0))) (let [x @box] (spawn (store @box 1)) @x)';
    heap.exposes = () => null;
    try {
      expect(falseClaimIn(text, sharedMemory).alternatives).toEqual([
        'the table heap exposes no more than it says',
      ]);
    } finally {
      heap.exposes = undefined;
    }
  });

  it('is blamed on the rule even if only a property is checked', () => {
    const model = modelFor(
      '(def x (cell 0)) (spawn (store x 1)) (store x 2) @x',
      claiming({ store: { safe: true } }),
    );
    const properties = [monitor({ ...ascending, watches: { store: 'unordered' } })];
    const { falseClaim } = check(model, { reduction: 'audit', properties }).audit;
    expect(falseClaim).toMatchObject({ claim: 'safe', rule: 'store', property: null });
  });
});

describe('a false claim of a property', () => {
  const apart =
    '(def x (cell 0)) (def y (cell 0)) (spawn (store x 2) (store x 0)) (store y 2) (store y 0) [x y]';
  const against = (text, ...properties) => falseClaimIn(text, sharedMemory, { properties });

  it('can be that the order of events does not matter', () => {
    const unordered = monitor({ ...ascending, watches: { store: 'unordered' } });
    const found = against('(def x (cell 0)) (def y (cell 0)) (spawn (store x 1)) (store y 2)', unordered);
    expect(found).toMatchObject({
      claim: 'watches',
      rule: 'store',
      property: 'ascending',
      loss: { kind: 'violation' },
    });
  });

  it('can be what an invariant observes', () => {
    expect(against(apart, invariant({ ...fewTwos, observes: [heap] }))).toBeNull();
    expect(against(apart, invariant({ ...fewTwos, observes: [] }))).toMatchObject({
      claim: 'observes',
      rule: 'store',
    });
  });

  it('can be that an invariant rests on no garbage', () => {
    const found = against('(cell 2) (cell 2) nil', invariant({ ...fewTwos, observes: [heap] }));
    expect(found).toMatchObject({ claim: 'observes', rule: null });
  });

  it('can be impliedBy, and then the verdict is the true one', () => {
    const implied = monitor({ ...ascending, impliedBy: fewTwos });
    const model = modelFor('(def x (cell 0)) (store x 1) (store x 0)');
    const checked = check(model, { reduction: 'audit', properties: [implied] });
    expect(checked.audit.falseClaim).toMatchObject({ claim: 'impliedBy', property: 'ascending' });
    expect(checked.properties[0].verdict).toBe('fails');
  });

  it("can lie in an invariant's own runs, though no outcome shows it", () => {
    const running = invariant({
      name: 'runs',
      summary: 'always',
      check: (state, tools) =>
        tools.runsFrom(state, () => true).length > 2 ? new Violation('many') : undefined,
    });
    const text = '(def x (cell 0)) (spawn @x) (store x 1)';
    expect(falseClaimIn(text, sharedMemory, { properties: [running] })).toBeNull();
    const found = falseClaimIn(text, safeLoad, { properties: [running] });
    expect(found).toMatchObject({ claim: 'safe', rule: 'load', property: 'runs', loss: { kind: 'run' } });
  });
});

describe('an audit that is cut', () => {
  const counting = '(loop [n 0] (cell n) (recur (inc n)))';

  it('is not clean', () => {
    const { verdict, cut } = audit(modelFor(counting), { maxStates: 100 });
    expect([verdict, cut.reason]).toEqual(['inconclusive', 'states']);
    expect(audit(modelFor(race), { sample: 5 }).verdict).toBe('inconclusive');
  });

  it('reports a loss that is certain', () => {
    const text = `(if (choose true false) ${counting} (let [x (cell 0)] (spawn (store x 1)) @x))`;
    expect(falseClaimIn(text, safeLoad, { maxStates: 100 })).toMatchObject({ rule: 'load' });
  });

  it('reports no loss that lies beyond the limit, wherever that is', () => {
    const model = modelFor(
      '(def x (cell 0)) (spawn (cell 1) (cell 2) (store x 1)) (spawn (assert (= @x 0))) @x',
    );
    const { states } = audit(model, { properties: [] });
    for (let maxStates = 1; maxStates < states; maxStates++)
      expect(audit(model, { maxStates, properties: [] }).verdict).toBe('inconclusive');
  });
});
