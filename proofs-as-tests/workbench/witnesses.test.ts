import { builtInCalculi } from '../../calculi/index.js';
import { accept } from '../../core/bad-input.js';
import { check } from '../../explorer/check.js';
import { replayTrace, saveTrace } from '../../explorer/execution/saved-trace.js';
import { explore } from '../../explorer/explore.js';
import { claim, limits, standing } from '../support/claim.js';

const MOST_OUTCOMES = 4;

function replayed(execution, options) {
  return accept(replayTrace(JSON.stringify(saveTrace(execution, options)), builtInCalculi));
}

function counterexampleReplays({ name, counterexample }) {
  const { execution, other, explanation } = counterexample();
  return replayed(execution, { property: name, other }).explanation?.anomaly === explanation.anomaly;
}

function witnessesReplay(model) {
  const outcomes = explore(model, limits).outcomes.slice(0, MOST_OUTCOMES);
  const failures = check(model, limits).properties.filter(({ verdict }) => verdict === 'fails');
  if (outcomes.length + failures.length === 0) return 'undecided';
  const reach = outcomes.every(({ text, witness }) => replayed(witness()).execution.outcome()?.text === text);
  return standing(reach && failures.every(counterexampleReplays));
}

for (const calculus of builtInCalculi) {
  const under = ['', ...calculus.variants.map(({ name }) => name)];
  claim(
    'every witness, once saved, replays through the unreduced rules',
    calculus,
    { under, effort: 0.1 },
    witnessesReplay,
  );
}
