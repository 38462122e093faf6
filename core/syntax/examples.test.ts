import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { accepted, formsOf, shapeOf } from '../../test/support/syntax.js';
import { decodeSource } from './encoding.js';
import { readExpectations } from './expectations.js';
import { prettyForms } from './print-forms.js';
import { readSource } from './reader.js';

const folder = new URL('../../examples/', import.meta.url);
const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ilv'));

it.each(files)('%s reads, has well-formed expectations, and prints back', (name) => {
  const source = accepted(decodeSource(readFileSync(new URL(name, folder)), name));
  const { lang, forms } = accepted(readSource(source));
  expect(lang).not.toBeNull();
  const lines = accepted(readExpectations(source)).flatMap(Object.values).flat();
  expect(new Set(lines.map(({ position }) => position.line)).size).toBe(
    source.text.match(/^\s*;;>/gm)?.length ?? 0,
  );
  expect(shapeOf(formsOf(prettyForms(forms)))).toBe(shapeOf(forms));
});
