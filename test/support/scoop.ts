import { scoop } from '../../calculi/scoop/index.js';
import type { Property } from '../../core/calculus/property.js';
import { findProperty } from '../../core/calculus/standard-properties.js';
import { certain } from '../../core/errors.js';
import { type Model, type ModelOptions, modelOf } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import { check } from '../../explorer/check.js';
import { explore } from '../../explorer/explore.js';
import type { Verdict } from '../../explorer/results.js';
import { accepted } from './syntax.js';

export function modelFor(text: string, options: ModelOptions = {}, calculus = scoop): Model {
  return accepted(modelOf(sourceOf(text, 'test.ilv'), [calculus], { lang: 'scoop', ...options }));
}

export function outcomesOf(model: Model): string[] {
  return explore(model).outcomes.map(({ text }) => text);
}

export function verdictOn(model: Model, property: string | Property): Verdict {
  const found = typeof property === 'string' ? accepted(findProperty(scoop, property)) : property;
  return certain(check(model, { properties: [found] }).properties[0]);
}
