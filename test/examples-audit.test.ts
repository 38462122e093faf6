import { expect, it } from 'vitest';
import { builtInCalculi } from '../calculi/index.js';
import { accept } from '../core/bad-input.js';
import { audit, check } from '../explorer/check.js';
import { replayTrace, saveTrace } from '../explorer/execution/saved-trace.js';
import { explore } from '../explorer/explore.js';
import { examples } from './support/examples.js';

/** Larger examples are left to `npm run audit`. */
const maxStates = 2000;
const sections = examples.flatMap(({ path, tests }) => tests.map((test) => ({ path, ...test })));

function replayed(execution, claim = {}) {
  return accept(replayTrace(JSON.stringify(saveTrace(execution, claim)), builtInCalculi));
}

it.for(builtInCalculi.map(({ name }) => name))(
  'no example of %s shows a false claim, and most are decided',
  (name) => {
    const own = sections.filter(({ model }) => model.semantics.calculus.name === name);
    const audits = own.map(({ path, variants, model }) => ({
      path,
      variants,
      ...audit(model, { maxStates }),
    }));
    const falseClaims = audits.filter(({ falseClaim }) => falseClaim !== null);
    expect(
      falseClaims.map(({ path, variants, falseClaim }) => [path, variants, falseClaim.statement]),
    ).toEqual([]);
    expect(audits.filter(({ verdict }) => verdict === 'clean').length).toBeGreaterThan(0.6 * own.length);
  },
);

it.for(sections)('the witnesses of $path $variants replay', ({ model }) => {
  for (const { text, witness } of explore(model, { maxStates }).outcomes) {
    expect(replayed(witness()).execution.outcome().text).toBe(text);
  }
  for (const { name, counterexample } of check(model, { maxStates }).properties) {
    if (counterexample === null) continue;
    const { execution, other, explanation } = counterexample();
    expect(replayed(execution, { property: name, other }).explanation.anomaly).toBe(explanation.anomaly);
  }
});
