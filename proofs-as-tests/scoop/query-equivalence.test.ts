import { scoop } from '../../calculi/scoop/index.js';
import { claim, difference } from '../support/claim.js';

function givesDefaultOutcomes(model) {
  return { agrees: 'held', differs: 'broken', inconclusive: 'undecided' }[difference(model, []).verdict];
}

/** A sufficient condition: whatever is queried is one of the operations that read and write. */
function queriesOnlyAccessors(text) {
  return !/\(query \S+ (?!(field|set-field!|aget|aset|alength)\b)/.test(text);
}

claim(
  "running a query in its handler's name, and eliding syncs, changes no outcome (section 3.4.1)",
  scoop,
  { under: ['sync-elision'], brokenUnder: ['client-query'], effort: 0.5 },
  givesDefaultOutcomes,
);

claim(
  'nor does running it as the client, if it only reads and writes (section 3.2)',
  scoop,
  { under: ['client-query'] },
  (model, text) =>
    text.includes('(query ') && queriesOnlyAccessors(text) ? givesDefaultOutcomes(model) : 'unmet',
);
