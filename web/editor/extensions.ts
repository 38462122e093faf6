import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { clojure } from '@codemirror/legacy-modes/mode/clojure';
import { lintKeymap } from '@codemirror/lint';
import { type Extension, StateEffect, StateField } from '@codemirror/state';
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { Place } from '../../workbench/reports/search.js';

const colours = HighlightStyle.define([
  { tag: tags.comment, color: 'var(--faint)' },
  { tag: [tags.keyword, tags.standard(tags.variableName)], color: 'var(--accent)' },
  { tag: [tags.string, tags.number, tags.atom], color: 'var(--literal)' },
]);

/** Marks the operation of the step on show, and its line. */
export const showPlace = StateEffect.define<Place | null>();

const shownPlace = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, docChanged, state: { doc } }) {
    const effect = effects.findLast((candidate) => candidate.is(showPlace));
    if (effect === undefined) return docChanged ? Decoration.none : marks;
    const place: Place | null = effect.value;
    if (place === null || place.start === place.end || place.end > doc.length) return Decoration.none;
    const line = Decoration.line({ class: 'current-line' }).range(doc.lineAt(place.start).from);
    return Decoration.set([line, Decoration.mark({ class: 'redex' }).range(place.start, place.end)], true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** Tab is left to the browser, so that the keyboard is never trapped. */
export const extensions: Extension = [
  lineNumbers(),
  highlightSpecialChars(),
  history(),
  bracketMatching(),
  StreamLanguage.define(clojure),
  syntaxHighlighting(colours),
  keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ 'aria-label': 'Program' }),
  shownPlace,
];
