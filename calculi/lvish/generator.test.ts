import fc from 'fast-check';
import { expect, test } from 'vitest';
import { explore } from '../../explorer/explore.js';
import { parse, programs } from '../../workbench/library.js';
import { lvar, lvish } from './index.js';

test.each([lvar, lvish])(
  'programs of $name have finitely many states, end in every way, and use every operation and rule',
  (calculus) => {
    const models = fc.sample(programs(calculus, fc), { seed: 1, numRuns: 150 }).map((text) => parse(text));
    const searches = models.map((model) => explore(model, { maxStates: 100_000 }));
    expect(searches.filter(({ complete }) => !complete)).toEqual([]);

    const outcomes = searches.flatMap((search) => search.outcomes);
    const failures = new Set(outcomes.filter(({ status }) => status !== 'done').map(({ text }) => text));
    const frozen = calculus === lvish ? ['error:frozen'] : [];
    const errors = ['error:assert', 'error:conflict', 'error:threshold', 'error:type', ...frozen];
    expect(failures).toEqual(new Set(['deadlock', 'livelock', ...errors]));
    const withValue = searches.filter((search) => search.outcomes.some(({ status }) => status === 'done'));
    expect(withValue.length).toBeGreaterThan(searches.length * 0.4);

    const isUsed = (name: string) => models.some(({ program }) => program.operations.has(name));
    const isFired = (name: string) => searches.some(({ coverage }) => coverage.fired[name]);
    expect(calculus.syntax.operations.filter(({ name }) => !isUsed(name))).toEqual([]);
    expect(calculus.rules.filter(({ name }) => !isFired(name))).toEqual([]);
  },
);

test.each(Object.entries(lvar.snippetPlaces))(
  'a good share of programs use a snippet at %s',
  (place, names) => {
    const write = (texts) => `(vector :snippet ${names.map((name) => texts[name]).join(' ')})`;
    const texts = fc.sample(lvar.generator(fc, [{ place, write }]), { seed: 1, numRuns: 40 });
    const using = texts.filter((text) => text.includes(':snippet'));
    expect(using.length).toBeGreaterThan(15);
    for (const text of using) parse(`#lang lvar\n${text}`);
  },
);
