import { didYouMean } from '../../suggest.js';
import type { ExpandOptions } from '../expand.js';
import type { Form } from '../form.js';
import { excerpt } from '../refusal.js';
import { definedName } from './definitions.js';
import type { Reference } from './expander.js';
import { explainOutsideName } from './outside-names.js';

interface Setting extends ExpandOptions {
  readonly program: readonly Form[];
  readonly visibleNames: readonly string[];
}

function explainByDefinition({ name, position }: Reference, program: readonly Form[]): string | undefined {
  const definition = program.find((form) => (definedName('def', form) ?? definedName('defn', form)) === name);
  if (definition === undefined) return undefined;
  const { source, start, end, line } = definition.position;
  if (position.source !== source) return `${name} is not yet defined where this value is used.`;
  if (start <= position.start && position.end <= end) {
    return `A def cannot name itself, so ${name} is not defined here. A function that calls itself needs defn.`;
  }
  const rule =
    definedName('defn', definition) === null
      ? 'A def binds only for the forms below it.'
      : 'A defn binds only for the forms below it and for the defns right next to it.';
  return `${name} is defined further down, on line ${line}. ${rule}`;
}

/** `#lang a`, `#lang a and b`, `#lang a, b and c`. */
function listLanguages(names: readonly string[]): string {
  const allButLast = names.slice(0, -1).join(', ');
  return `#lang ${allButLast === '' ? '' : `${allButLast} and `}${names.at(-1)}`;
}

function explainByLanguage({ kind, name }: Reference, setting: Setting): string | undefined {
  const language = setting.languageName ?? 'this language';
  const owners = setting.foreign?.(name) ?? [];
  if (kind === 'library' && name === 'deref') {
    const others = owners.length === 0 ? '' : ` It belongs to ${listLanguages(owners)}.`;
    return `@e means (deref e), and ${language} has no deref.${others}`;
  }
  if (owners.length === 0) return undefined;
  const suggestion = didYouMean(
    name,
    setting.visibleNames.filter((visible) => visible.endsWith(name)),
  );
  return `${name} belongs to ${listLanguages(owners)}, not ${language}.${suggestion}`;
}

function explainBySpelling(name: string, visibleNames: readonly string[]): string | undefined {
  if (/^%(\d*|&)$/.test(name)) return `${name} has a meaning only inside #(…).`;
  if (name === '_') {
    return '_ has a meaning only in a pattern. A clause has no brackets around it: (match e 1 :one _ :other).';
  }
  if (/^[\w.-]*=>$/.test(name))
    return `${excerpt(name)} is the prompt of a REPL. Keep only the forms typed at it.`;
  if (name.startsWith('//')) return 'A comment starts with a semicolon, not with //.';
  if (name === '&') return '& has a meaning only among parameters and in a vector pattern.';
  if (name === '…' || name === '...') return `${name} marks something that a listing left out. Fill it in.`;
  // Text copied from a PDF has ligatures, such as one character for "fi".
  const plain = name.normalize('NFKC');
  if (plain !== name && visibleNames.includes(plain)) {
    return `${name} has a ligature or another look-alike character in it. Type ${plain} again.`;
  }
  return undefined;
}

/** Says why a name is unbound, as exactly as can be told. */
export function explainUnbound(reference: Reference, setting: Setting): string {
  const { kind, name } = reference;
  const { program, visibleNames } = setting;
  if (kind === 'library') {
    return (
      explainByLanguage(reference, setting) ?? `This form needs ${name}, which the library does not have.`
    );
  }
  return (
    explainByDefinition(reference, program) ??
    explainByLanguage(reference, setting) ??
    explainBySpelling(name, visibleNames) ??
    explainOutsideName(name, visibleNames) ??
    `${excerpt(name)} is not defined.${didYouMean(name, visibleNames)}`
  );
}
