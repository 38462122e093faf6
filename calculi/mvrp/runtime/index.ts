import type { Runtime } from '../../../runtime/toolkit.js';
import { fork, now, syntax, transaction, updates } from '../syntax.js';
import { operationsUnder } from './operations.js';
import { isNode, isValued, unbox } from './records.js';
import { schemeFor } from './schemes/index.js';

export const mvrpRuntime: Runtime = {
  name: 'mvrp',
  syntax,
  variants: ['global-lock', 'stm'],
  switches: {
    'input-locks': 'a transaction only locks the inputs that it declares, so the program must declare enough',
  },
  implement(settings) {
    const scheme = schemeFor(settings);
    return {
      operations: operationsUnder(scheme),
      recording: {
        // Under `stm` a body may be run again, and only whole transactions are sure to stand.
        observes: settings.has('stm') ? [transaction] : [transaction, now, ...updates],
        forks: [fork],
      },
      contents: (handle) =>
        isNode(handle) && isValued(handle.info) ? unbox(scheme.finalValue(handle.record)) : undefined,
    };
  },
};
