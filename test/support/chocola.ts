import { chocola } from '../../calculi/chocola/index.js';
import type { Property } from '../../core/calculus/property.js';
import { findProperty } from '../../core/calculus/standard-properties.js';
import { certain } from '../../core/errors.js';
import { type Model, type ModelOptions, modelOf } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import { check } from '../../explorer/check.js';
import { explore } from '../../explorer/explore.js';
import type { SearchOptions } from '../../explorer/options.js';
import type { Verdict } from '../../explorer/results.js';
import { accepted } from './syntax.js';

export function modelFor(text: string, options: ModelOptions = {}, calculus = chocola): Model {
  return accepted(modelOf(sourceOf(text, 'test.ilv'), [calculus], { lang: 'chocola', ...options }));
}

export function under(variants: string, text: string): Model {
  return modelFor(text, { variants: variants === '' ? [] : variants.split(',') });
}

export function outcomesOf(model: Model, options: SearchOptions = {}): string[] {
  return explore(model, options).outcomes.map(({ text }) => text);
}

export function verdictOn(model: Model, property: string | Property, options: SearchOptions = {}): Verdict {
  const found = typeof property === 'string' ? accepted(findProperty(chocola, property)) : property;
  return certain(check(model, { ...options, properties: [found] }).properties[0]);
}
