import { type Form, partsAfter, type SymbolForm } from '../form.js';
import { refuse } from '../refusal.js';
import type { NamedFunction } from './function-forms.js';

function withoutDocString(forms: readonly Form[]): readonly Form[] {
  const [first] = forms;
  const hasDocString = forms.length > 1 && first?.kind === 'literal' && typeof first.value === 'string';
  return hasDocString ? forms.slice(1) : forms;
}

/** The name that a `def` or `defn` binds, however malformed the rest of it is. */
export function definedName(head: 'def' | 'defn', form: Form): string | null {
  const symbol = partsAfter(head, form)?.[0];
  return symbol?.kind === 'symbol' ? symbol.name : null;
}

/** `null` for a form that is no `def`. */
export function readDef(form: Form): { symbol: SymbolForm; value: Form } | null {
  const parts = partsAfter('def', form);
  if (parts === null) return null;
  const [symbol] = parts;
  const [value, extra] = withoutDocString(parts.slice(1));
  if (symbol?.kind !== 'symbol' || value === undefined || extra !== undefined) {
    const culprit = symbol?.kind === 'symbol' ? extra : symbol;
    refuse('Malformed def: write (def name value), or use defn for a function.', (culprit ?? form).position);
  }
  return { symbol, value };
}

/** `null` for a form that is no `defn`. */
export function readDefn(form: Form): NamedFunction | null {
  const parts = partsAfter('defn', form);
  if (parts === null) return null;
  const [symbol] = parts;
  if (symbol?.kind !== 'symbol') {
    refuse('Malformed defn: write (defn name [parameter …] body …).', (symbol ?? form).position);
  }
  const rest = withoutDocString(parts.slice(1));
  const hasMetadata = rest[0]?.kind === 'map';
  const arities = hasMetadata ? rest.slice(1) : rest;
  return { owner: 'defn', symbol, arities, position: form.position };
}
