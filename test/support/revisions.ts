import { readFileSync } from 'node:fs';
import { revisions } from '../../calculi/revisions/index.js';
import { findProperty } from '../../core/calculus/standard-properties.js';
import { modelOf } from '../../core/model.js';
import { sourceOf } from '../../core/syntax/source.js';
import { check } from '../../explorer/check.js';
import { explore } from '../../explorer/explore.js';
import { accepted } from './syntax.js';

export const folder = new URL('../../examples/revisions/', import.meta.url);
export const example = (name) => readFileSync(new URL(`${name}.ilv`, folder), 'utf8');

export function model(text, variant) {
  const options = { lang: 'revisions', variants: variant ? [variant] : [] };
  return accepted(modelOf(sourceOf(text, 'test.ilv'), [revisions], options));
}

export function verdict(text, variant, property) {
  const properties = [accepted(findProperty(revisions, property))];
  return check(model(text, variant), { properties }).properties[0];
}

export function firedRules(texts) {
  const counts = texts.flatMap((text) => Object.entries(explore(model(text)).coverage.fired));
  return counts.filter(([, count]) => count > 0).map(([rule]) => rule);
}

export const ruleNames = revisions.rules.map(({ name }) => name);
