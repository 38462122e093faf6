import { chocola } from '../../calculi/chocola/index.js';
import { check } from '../../explorer/check.js';
import { claim, limits, standing, theorem } from '../support/claim.js';

const serializability = chocola.properties.find(({ name }) => name === 'serializability');

theorem('if reads can conflict too, the committed attempts are serializable', chocola, {
  property: 'serializability',
  effort: 0.2,
  under: ['serializable'],
  brokenUnder: [{ variants: '', mentioning: /^(?!.*(parallel|send|while|\[f )).*\[@x @y\]/s }],
});

claim(
  'if reads can conflict too, no attempt that only reads closes a cycle',
  chocola,
  { under: ['serializable'], effort: 0.1, brokenUnder: [{ variants: '', mentioning: /\[@x @y\]/ }] },
  (model) => {
    const [result] = check(model, { ...limits, properties: [serializability] }).properties;
    if (result.verdict === 'unknown') return 'undecided';
    return standing(
      result.verdict === 'holds' || result.counterexample().explanation.anomaly !== 'read-only anomaly',
    );
  },
);
