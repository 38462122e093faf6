import { expect, it } from 'vitest';
import { builtInCalculi } from '../calculi/index.js';
import { accept } from '../core/bad-input.js';
import { check } from '../explorer/check.js';
import { replayTrace, saveTrace } from '../explorer/execution/saved-trace.js';
import { explore } from '../explorer/explore.js';
import { examples } from './support/examples.js';

/** Larger examples are left out. A long run raises the limit. */
const unreduced = { reduction: 'none', maxStates: Number(process.env.INTERLEAVE_UNREDUCED_STATES ?? 5000) };
const sections = examples.flatMap(({ path, tests }) => tests.map((test) => ({ path, ...test })));
const compared = new Set();

const texts = ({ outcomes }) => outcomes.map(({ text }) => text);

function replayed(execution, claim = {}) {
  return accept(replayTrace(JSON.stringify(saveTrace(execution, claim)), builtInCalculi));
}

function compareVerdicts(model) {
  const plain = check(model, unreduced).properties;
  for (const [index, { name, verdict, counterexample }] of check(model).properties.entries()) {
    if (plain[index].verdict !== 'unknown') expect([name, verdict]).toEqual([name, plain[index].verdict]);
    if (counterexample === null) continue;
    const { execution, other, explanation } = counterexample();
    expect(replayed(execution, { property: name, other }).explanation.anomaly).toBe(explanation.anomaly);
  }
}

it.for(sections)(
  '$path $variants is the same without reduction, and its witnesses replay',
  (section, context) => {
    const { model } = section;
    const plain = explore(model, unreduced);
    if (!plain.complete) context.skip('too many states');
    const reduced = explore(model);
    expect(texts(reduced)).toEqual(texts(plain));
    for (const { text, witness } of reduced.outcomes) {
      expect(replayed(witness()).execution.outcome().text).toBe(text);
    }
    compareVerdicts(model);
    compared.add(section);
  },
);

it('leaves out few examples', () => {
  expect(compared.size / sections.length).toBeGreaterThan(0.85);
});
