import { describe, expect, test } from 'vitest';
import { builtInCalculi } from '../../calculi/index.js';
import { mvrp } from '../../calculi/mvrp/index.js';
import { extend } from '../../core/calculus/extend.js';
import { audit } from '../../explorer/check.js';
import { claim, limits, modelUnder } from '../support/claim.js';

const standings = { clean: 'held', 'false-claim': 'broken', inconclusive: 'undecided' };
const standingOf = (model) => standings[audit(model, limits).verdict];

const statement = 'no claim that the reduction rests on is false';

for (const calculus of builtInCalculi) {
  claim(statement, calculus, { effort: 0.5 }, standingOf);
  claim(statement, calculus, { effort: 0.15, under: calculus.variants.map(({ name }) => name) }, standingOf);
}

/** For each calculus, the rules of an operation, and a program in which the first of them races. */
const races = {
  chocola: [['deref'], '(def x (ref 0)) (def f (fork (atomic (ref-set x 1)))) (let [seen @x] (join f) seen)'],
  revisions: [['join', 'join-error'], '(def r (rfork 1)) (rfork (rjoin r) (assert false)) (rjoin r)'],
  lvish: [['freeze-simple'], '(def x (new-lvar :max)) (fork (put x 1)) (freeze x)'],
  scoop: [
    ['separate'],
    `(def x (create-separate {:n 0}))
     (def client (create-separate {}))
     (separate [client] (call client (fn [_] (separate [x] (call x set-field! :n 1)))))
     (separate [x] (query x field :n))`,
  ],
  mvrp: [['read-order', 'read'], '(def x (var 0)) (fork (set! x 1)) (now x)'],
};

/** A thread's footprint is that of all the rules that it stands at. */
const planted = {
  safe: ([rule]) => ({ [rule]: { safe: true } }),
  footprint: (rules) => Object.fromEntries(rules.map((rule) => [rule, { safe: false, footprint: () => [] }])),
};

describe.for(Object.entries(races))('in %s', ([name, [rules, text]]) => {
  const [rule] = rules;
  const calculus = builtInCalculi.find((each) => each.name === name);
  const variants = Object.entries(planted).map(([field, claims]) => ({
    name: `false-${field}`,
    summary: `${rule} makes a false claim.`,
    claims: claims(rules),
    keeps: 'all',
  }));
  const auditUnder = (variant) => audit(modelUnder(extend(calculus, { variants }), variant, text));

  test('the audit of a race is clean', () => {
    expect(auditUnder('').verdict).toBe('clean');
  });

  test.for(Object.keys(planted))('it catches a planted false %s', (field) => {
    expect(auditUnder(`false-${field}`).falseClaim).toMatchObject({ claim: field, rule });
  });
});

test('a false claim that begins a framing is blamed on frame, and not on the steps that follow it', () => {
  const hasty = extend(mvrp, { claims: { frame: { safe: true } }, keeps: 'all' });
  const { falseClaim } = audit(modelUnder(hasty, '', races.mvrp[1]));
  expect(falseClaim).toMatchObject({ claim: 'safe', rule: 'frame' });
});
