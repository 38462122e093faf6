import { didYouMean } from '../../suggest.js';
import type { ExpandOptions } from '../expand.js';
import type { Form } from '../form.js';
import { excerpt } from '../refusal.js';
import type { Reference } from './expander.js';
import { definedName } from './top-level.js';

/** Names, separated by spaces; what to write instead; and a name that the calculus must have for that. */
type Advice = readonly (readonly [names: string, instead: string, needs?: string])[];

const clojureAdvice: Advice = [
  ['defmacro macroexpand macroexpand-1 gensym', 'There are no macros; write a function.'],
  ['symbol symbol? eval read-string', 'There are no symbols; use keywords and vectors.'],
  ['in-ns refer load load-file', 'A program is one file, so leave it out.'],
  ['import new . .. doto instance? class type proxy reify', 'There is no interop; use maps and functions.'],
  ['atom volatile!', 'Use a ref: (ref value).', 'ref-set'],
  ['swap! vswap! swap-vals!', 'Use a ref, and (dosync (alter r f …)).', 'ref-set'],
  ['reset! vreset! reset-vals!', 'Use a ref, and (dosync (ref-set r value)).', 'ref-set'],
  ['compare-and-set!', 'Use a ref, and (dosync (when (= @r old) (ref-set r new) true)).', 'ref-set'],
  ['locking', 'Keep what the lock guards in refs, and use dosync.', 'ref-set'],
  ['set-validator!', 'Give it when the ref is made: (ref value :validator f).', 'ref-set'],
  ['add-watch remove-watch', 'Call the function yourself, after the dosync.', 'ref-set'],
  ['sync', 'Use dosync.', 'ref-set'],
  ['io!', 'Use do, outside any dosync.', 'ref-set'],
  ['agent', 'Use an actor, (spawn (behavior [state] …) value), or a ref that futures alter.', 'become'],
  ['send-off send-via', 'Use send, to an actor.', 'become'],
  ['await await-for', 'Leave it out: the program ends only when every actor is idle.', 'become'],
  [
    'promise deliver',
    'Use a future that computes the value, or a ref that holds nil until it is set.',
    'future',
  ],
  ['realized? future-done? future-cancel', 'Wait for the future with @, or let it set a ref.', 'future'],
  ['pvalues', 'Use pcalls or pmap.', 'pmap'],
  ['Exception. RuntimeException. IllegalStateException.', 'Raise an error with (assert false message).'],
  ['Thread. .start .join', 'Start a thread with (future …), and wait for it with @.', 'future'],
  ['commute', 'Use alter, or add commute with --calculus examples/extensions/commute/commute.ts.', 'alter'],
  [
    'atom volatile! swap! vswap! swap-vals! reset! vreset! reset-vals! compare-and-set! commute locking',
    "Mutable state comes from the calculus's operations, which interleave rules lists.",
  ],
  [
    'agent send-off send-via await await-for promise deliver pmap pcalls pvalues future-call',
    "Concurrency comes from the calculus's operations, which interleave rules lists.",
  ],
  ['delay force', 'Use a function of no arguments.'],
  ['binding set! var alter-var-root with-redefs', 'Names cannot be assigned; use let or loop.'],
  ['try', 'An error ends the program, so test for the case with if.'],
  ['throw ex-info', 'An error ends the program; raise one with (assert false message).'],
  ['lazy-seq lazy-cat iterate cycle', 'Nothing is lazy or infinite; use loop, for or range.'],
  ['list*', 'Use cons or concat.'],
  ['list? seq? sequential?', 'Use vector?.'],
  ['printf pprint newline', 'Use println.'],
  ['format name subs', 'Strings are built with str.'],
  [
    'defrecord deftype defstruct struct defprotocol defmulti defmethod extend-type extend-protocol',
    'Use maps, functions and match.',
  ],
  ['condp', 'Use cond, case or match.'],
  ['some-> some->> if-some when-some when-first', 'Use when-let or if-let.'],
  ['cond-> cond->> as->', 'Use let, -> or ->>.'],
  ['trampoline', 'Calls in tail position take no stack, so call the function directly.'],
  ['rand Math/random', 'Use rand-int, rand-nth or choose.'],
  ['== identical?', 'Use =.'],
  ['int long', 'All numbers are doubles; round with floor or quot.'],
  ['double float bigint', 'All numbers are doubles already.'],
  ['sorted-map array-map', 'Use hash-map: every map is sorted.'],
  ['sorted-set', 'Use hash-set: every set is sorted.'],
  ['transient persistent! conj! assoc!', 'Use conj and assoc.'],
  ['reduced', 'To stop early, use loop.'],
  ['key val', 'An entry is a vector; use first and second.'],
  ['butlast drop-last take-last nthrest split-at', 'Use take, drop or subvec.'],
  ['reduce-kv reductions transduce update-vals update-keys', 'Use reduce.'],
  ['memoize every-pred some-fn', 'Write the function with fn.'],
  [
    'interleave interpose flatten dedupe partition-by keep-indexed take-nth split-with',
    'Write it with for or reduce.',
  ],
  [
    'ffirst find empty keyword boolean boolean? integer? int? fn? coll? distinct? superset?',
    'Define it with defn.',
  ],
  ['bit-not bit-test unsigned-bit-shift-right', 'Use bit-and, bit-xor and the shifts.'],
  ['meta with-meta vary-meta hash', 'Keep what you need in a map.'],
  ['slurp spit read-line', 'A program has no input or files; use def and println.'],
  ['System/currentTimeMillis System/nanoTime', 'A model has no clock; use a constant or a counter.'],
  ['System/exit', 'Leave it out: the program ends with its last form.'],
];

const racketAdvice: Advice = [
  ['define', 'Use def, or defn for a function.'],
  ['lambda λ', 'Use (fn [x] …).'],
  ['let*', 'Use let, whose bindings see those before them.'],
  ['letrec', 'Use letfn.'],
  ['begin', 'Use do.'],
  ['else', 'Use :else, and no brackets around a clause: (cond test value :else value).'],
  ['unless', 'Use when-not.'],
  ['car', 'Use first.'],
  ['cdr', 'Use rest.'],
  ['null', 'Use nil or [].'],
  ['null?', 'Use empty? or nil?.'],
  ['equal? eq? eqv?', 'Use =.'],
  ['display displayln', 'Use println.'],
  ['add1', 'Use inc.'],
  ['sub1', 'Use dec.'],
  ['length', 'Use count.'],
  ['append', 'Use concat.'],
  ['foldl', 'Use reduce.'],
  ['modulo', 'Use mod.'],
  ['for/list', 'Use for.'],
  ['let-values match-let match-define', 'Use let, which destructures vectors and maps.'],
  ['box unbox set-box! thread thread-wait', "Use the calculus's operations."],
];

const redexAdvice: Advice = [
  ['term', 'A program is its own term, so leave it out.'],
  [
    'define-language define-extended-language define-metafunction define-judgment-form reduction-relation',
    'Rules are written in TypeScript and loaded with --calculus.',
  ],
  ['apply-reduction-relation apply-reduction-relation*', 'Run interleave step or explore on the file.'],
  ['traces stepper', 'Run interleave graph or step on the file.'],
  ['test--> test-->> test-equal', 'Write ;;> outcome lines, and run interleave test.'],
  ['redex-check', 'Run interleave fuzz.'],
];

const sources: readonly (readonly [Advice, string])[] = [
  [clojureAdvice, 'is Clojure, but outside the subset that this language has.'],
  [racketAdvice, 'is Racket, and this language is a subset of Clojure.'],
  [redexAdvice, 'is Redex, and this file holds only a program.'],
];

const interop = /^\.[^.]|[^.]\.$|^java\.|^(js|[A-Z][^/]*)\/./;

function explainQualified(name: string, visibleNames: readonly string[]): string | undefined {
  const member = /^[^/]+\/(.+)$/.exec(name)?.[1];
  if (interop.test(name)) {
    const instead = member !== undefined && visibleNames.includes(member) ? member : 'maps and functions';
    return `${excerpt(name)} is interop, which is not supported. Use ${instead}.`;
  }
  if (member === undefined) return undefined;
  // The join of clojure.string is not that of a calculus.
  const isHad = member !== 'join' && visibleNames.includes(member);
  const advice = isHad ? `Use ${member}.` : 'Define it with defn, under a plain name.';
  return `${excerpt(name)} has a namespace that is not required, or that lacks it here. ${advice}`;
}

/** Recognises a name from the rest of Clojure, from its hosts, or from Racket and Redex. */
function explainOutsideName(name: string, visibleNames: readonly string[]): string | undefined {
  for (const [table, verdict] of sources) {
    const entry = table.find(
      ([names, , needs]) => names.split(' ').includes(name) && (!needs || visibleNames.includes(needs)),
    );
    if (entry === undefined) continue;
    return `${name} ${interop.test(name) ? 'is interop, which is not supported.' : verdict} ${entry[1]}`;
  }
  return explainQualified(name, visibleNames);
}

let listedNames: ReadonlySet<string> | undefined;

export function isOutsideName(name: string): boolean {
  listedNames ??= new Set(sources.flatMap(([table]) => table.flatMap(([names]) => names.split(' '))));
  return listedNames.has(name) || interop.test(name) || /.\/./.test(name);
}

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
