import { expectFunction, expectHandle, Operation, type Syntax, thunkForm } from '../../core/index.js';

export const ref = new Operation('ref', [1, 1]);
export const versioned = new Operation('versioned', [1, 1]);
export const cumulative = new Operation('cumulative', [2, 2], ([, f]) => expectFunction(f, 'cumulative'));
export const deref = new Operation('deref', [1, 1], ([location]) => expectHandle(location, 'ref', 'deref'));
export const refSet = new Operation('ref-set', [2, 2], ([location]) =>
  expectHandle(location, 'ref', 'ref-set'),
);
export const rfork = new Operation('rfork', [1, 1]);
export const rjoin = new Operation('rjoin', [1, 1], ([joinee]) => expectHandle(joinee, 'revision', 'rjoin'));

export const operations = { ref, versioned, cumulative, deref, refSet, rfork, rjoin };

/** `alter`, and the isolation types of section 5.2. */
const library = `
(defn alter [r f & args] (ref-set r (apply f @r args)))
(defn cumulative-list [xs] (cumulative (vec xs) (fn [o m r] (into m (drop (count o) r)))))
(defn cumulative-set [xs] (cumulative (set xs) (fn [o m r] (union (difference m (difference o r)) (difference r o)))))
(defn versioned-random [seed] (ref (inc (mod seed 2147483646))))
(defn next-random [g n] (mod (alter g #(mod (* % 48271) 2147483647)) n))
`;

export const syntax: Syntax = {
  operations: [ref, versioned, cumulative, deref, refSet, rjoin],
  forms: { rfork: thunkForm(rfork) },
  library,
};
