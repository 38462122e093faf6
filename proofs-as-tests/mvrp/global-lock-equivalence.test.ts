import { mvrp } from '../../calculi/mvrp/index.js';
import { claim, difference, standing } from '../support/claim.js';
import { CHANGING_EDGES, small } from './programs.js';

const isError = ({ status }) => status === 'error';

/** A generated program prints in a signal, under the signal's name, or else in a body. */
function printsInOneNodeAtMost(text) {
  const prints = text.match(/\(println ./g) ?? [];
  return prints.length === 0 || prints.join() === '(println "';
}

claim(
  'if only one node prints and nothing runs for ever, the outcomes are those under a global lock',
  mvrp,
  { brokenUnder: [small('no-wait'), small('no-retrofit', CHANGING_EDGES)], effort: 0.4 },
  (model, text) => {
    if (!printsInOneNodeAtMost(text)) return 'unmet';
    const { onlyLeft, onlyRight, shared, cuts } = difference(model, ['global-lock']);
    if (cuts.left !== null || cuts.right !== null) return 'undecided';
    if ([...shared, ...onlyRight].some(({ status }) => status === 'livelock')) return 'unmet';
    // All errors count as one.
    const bothFail = [onlyLeft, onlyRight].every((own) => [...shared, ...own].some(isError));
    return standing([...onlyLeft, ...onlyRight].every((outcome) => bothFail && isError(outcome)));
  },
);
