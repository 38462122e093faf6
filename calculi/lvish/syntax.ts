import {
  type Arity,
  expectHandle,
  type Form,
  isKeyword,
  isSymbol,
  Operation,
  type Rewrite,
  type Syntax,
  thunkForm,
  type Value,
} from '../../core/index.js';
import { latticeOf } from './lattice.js';

/** An operation whose first argument is an LVar. Whether the others fit depends on that LVar's lattice. */
function onLVar(name: string, arity: Arity, checkMore?: (args: readonly Value[]) => void): Operation {
  return new Operation(name, arity, (args) => {
    expectHandle(args[0], 'lvar', name);
    checkMore?.(args);
  });
}

/** Takes one function of no arguments for each branch. */
export const par = new Operation('par', [0, Infinity]);
/** Takes a function of no arguments. */
export const fork = new Operation('fork', [1, 1]);
export const newLVar = new Operation('new-lvar', [1, 1], ([description]) => latticeOf(description ?? null));
export const put = onLVar('put', [2, 2]);
export const getLVar = onLVar('get-lvar', [2, 2]);
export const getIVar = onLVar('get-ivar', [1, Infinity]);
export const addHandler = onLVar('add-handler', [3, 4], ([, , , pool]) => {
  if (pool !== undefined) expectHandle(pool, 'pool', 'add-handler');
});

export const freeze = onLVar('freeze', [1, 1]);
export const freezeAfter = onLVar('freeze-after', [3, 3]);
export const getState = onLVar('get-state', [2, 2]);
export const newPool = new Operation('new-pool', [0, 0]);
export const quiesce = new Operation('quiesce', [1, 1], ([pool]) => expectHandle(pool, 'pool', 'quiesce'));

export const operations = {
  par,
  fork,
  newLVar,
  put,
  getLVar,
  getIVar,
  addHandler,
  freeze,
  freezeAfter,
  getState,
  newPool,
  quiesce,
};

const parForm: Rewrite = (branches, { list, thunk }) =>
  list([par, ...branches.map((branch) => thunk([branch]))]);

/** In a vector pattern these two would not stand for one branch's value. */
function isPatternMarker(target: Form): boolean {
  return isSymbol(target, '&') || isKeyword(target, 'as');
}

const letParForm: Rewrite = ([bindings, ...body], toolbox) => {
  const { bindingPairs, fail, form, sequence, vector } = toolbox;
  const pairs = bindingPairs(bindings);
  const targets = pairs.map(([target]) => target);
  const branches = pairs.map(([, branch]) => branch);
  const marker = targets.find(isPatternMarker);
  if (marker !== undefined)
    fail('let-par binds a name or a pattern to each branch, and this is neither.', marker);
  return form('let', vector([vector(targets), parForm(branches, toolbox)]), sequence(body));
};

export const lvarSyntax: Syntax = {
  operations: [newLVar, put, getLVar, getIVar, addHandler],
  forms: { par: parForm, 'let-par': letParForm, fork: thunkForm(fork) },
};

export const lvishSyntax: Syntax = {
  ...lvarSyntax,
  operations: [...lvarSyntax.operations, freeze, freezeAfter, getState, newPool, quiesce],
};
