import { chocola } from '../../calculi/chocola/index.js';
import { theorem } from '../support/claim.js';

theorem('transactions have snapshot isolation (Theorem D.2)', chocola, {
  property: 'snapshot-isolation',
  effort: 0.2,
  under: ['', 'serializable'],
  brokenUnder: [{ variants: 'naive', mentioning: /atomic/ }],
});

for (const anomaly of ['dirty-read', 'dirty-write', 'non-repeatable-read', 'read-skew']) {
  theorem(`no execution has a ${anomaly} (Table 4)`, chocola, {
    property: `no-${anomaly}`,
    effort: 0.1,
    brokenUnder: [{ variants: 'no-isolation', mentioning: /^(?!.*(parallel|send|while|\[f )).*atomic/s }],
  });
}
