import { certain, type ProgramGenerator, type Snippet } from '../../../core/index.js';
import type {
  Action,
  Block,
  Condition,
  Keeper,
  Manner,
  ObjectName,
  Peer,
  Place,
  Plan,
  Round,
  Statement,
  Twins,
} from './plan.js';
import { plans } from './plan.js';

/** A defined object, or the variable for one that was found in a field. */
type Name = ObjectName | 'peer';

/** Where a statement stands. */
interface Context {
  /** The objects that it can send requests to, the nearest first. */
  readonly reach: readonly Name[];
  /** The object whose handler runs it, if it is in the function of a request. */
  readonly own: Name | null;
  /** Gives a number that no other write has, so that outcomes show the order of writes. */
  readonly nextValue: () => string;
}

const firstPlace: Place = { target: 0, slot: 0 };

function objectAt(target: number, { reach }: Context): Name {
  return certain(reach[target % reach.length]);
}

function wordsFor(object: Name, slot: number): { read: string; write: string; key: string } {
  if (object === 'cells') return { read: 'aget', write: 'aset', key: String(slot) };
  return { read: 'field', write: 'set-field!', key: slot === 0 ? ':a' : ':b' };
}

function read({ target, slot }: Place, context: Context): string {
  const object = objectAt(target, context);
  const { read: reader, key } = wordsFor(object, slot);
  return object === context.own ? `(${reader} ${object} ${key})` : `(query ${object} ${reader} ${key})`;
}

function write(manner: Manner, { target, slot }: Place, value: string, context: Context): string {
  const object = objectAt(target, context);
  const { write: writer, key } = wordsFor(object, slot);
  if (manner === 'direct' && object === context.own) return `(${writer} ${object} ${key} ${value})`;
  return `(${manner === 'query' ? 'query' : 'call'} ${object} ${writer} ${key} ${value})`;
}

/** Where the statements in the function of a request on `object` stand. */
function inside(object: Name, context: Context): Context {
  return { ...context, reach: [object], own: object };
}

/** A read and a write of one place, by the object's handler. */
function update(manner: Manner, { target, slot }: Place, context: Context): string {
  const object = objectAt(target, context);
  const [place, there] = [{ target: 0, slot }, inside(object, context)];
  const change = write('direct', place, `(+ (* 2 ${read(place, there)}) ${context.nextValue()})`, there);
  if (manner === 'direct' && object === context.own) return change;
  return `(${manner === 'query' ? 'query' : 'call'} ${object} (fn [_] ${change}))`;
}

/** Where the body of a block on `objects` stands. */
function holding(objects: readonly Name[], context: Context): Context {
  return { ...context, reach: [...new Set([...objects, ...context.reach])] };
}

/** Puts the text in a block on `object`, unless that is in reach already. */
function reaching(object: Name, context: Context, text: (within: Context) => string): string {
  if (context.reach.includes(object)) return text(context);
  return `(separate [${object}] ${text(holding([object], context))})`;
}

/** Outside all blocks, an access gets one of its own. */
function reachingAny(context: Context, text: (within: Context) => string): string {
  return reaching(context.reach[0] ?? 'x', context, text);
}

function fetched(keeper: Keeper, key: string, context: Context): string {
  return reaching(keeper, context, () => `(query ${keeper} field ${key})`);
}

function stored(keeper: Keeper, key: string, value: string, context: Context): string {
  return reaching(keeper, context, () => `(call ${keeper} set-field! ${key} ${value})`);
}

function peerText(peer: Peer): string {
  return peer === 'create' || peer === 'create-separate' ? `(${peer} {:a 0 :b 0})` : peer;
}

function roundText(round: Round, place: Place, context: Context): string[] {
  switch (round) {
    case 'nothing':
      return [];
    case 'read':
      return [reachingAny(context, (within) => read(place, within))];
    case 'write':
      return [reachingAny(context, (within) => write('query', place, context.nextValue(), within))];
    case 'create':
      return ['(create {})'];
  }
}

/** `block` is where `object` is held or the client's own, and `request` is on its handler. */
export const snippetPlaces = {
  block: ['object', 'field', 'number'],
  request: ['object', 'field', 'number'],
};

function snippetText(snippet: Snippet, { target, slot }: Place, context: Context): string {
  const nearest = objectAt(target, context);
  const object = nearest === 'cells' ? 'x' : nearest;
  const text = snippet.write({ object, field: wordsFor(object, slot).key, number: context.nextValue() });
  const isInPlace = snippet.place === 'block' || object === context.own;
  return reaching(object, context, () => (isInPlace ? text : `(call ${object} (fn [_] ${text}))`));
}

function actionText(action: Action, context: Context): string {
  const near = (text: (within: Context) => string): string => reachingAny(context, text);
  const isZero = (place: Place): string => `(zero? ${near((within) => read(place, within))})`;
  switch (action.kind) {
    case 'write':
      return near((within) => write(action.manner, action.place, context.nextValue(), within));
    case 'update':
      return near((within) => update(action.manner, action.place, within));
    case 'copy':
      return near((within) =>
        write(action.manner, action.place, `(inc ${read(action.from, within)})`, within),
      );
    case 'print':
      return near((within) => `(println ${read(action.place, within)})`);
    case 'size':
      return near((within) =>
        write('call', action.place, '(separate [cells] (query cells alength))', within),
      );
    case 'misuse':
      return near((within) => write(action.manner, firstPlace, '1', inside(action.object, within)));
    case 'snippet':
      return near((within) => snippetText(action.snippet, action.place, within));
    case 'fail':
      return `(assert ${action.place === null ? 'false' : isZero(action.place)})`;
    case 'poll':
      return `(loop [] (when ${isZero(action.place)} (recur)))`;
    case 'forever':
      return `(loop [] ${[...roundText(action.round, action.place, context), '(recur)'].join(' ')})`;
    case 'link':
      return stored(action.keeper, ':peer', peerText(action.peer), context);
    case 'run-job': {
      const { keeper, runner } = action;
      const job = fetched(keeper, ':job', context);
      if (runner === null) return `(${job} nil)`;
      return `(let [job ${job}] ${reaching(runner, context, () => `(call ${runner} job)`)})`;
    }
  }
}

function bodyText(body: readonly Statement[], context: Context): string {
  return body.map((statement) => statementText(statement, context)).join(' ');
}

/** A function that anyone may run, and that therefore counts on holding nothing. */
function functionText(body: readonly Statement[], context: Context): string {
  return `(fn [_] ${bodyText(body, { ...context, reach: [], own: null })})`;
}

function testText({ places, awaits, writes }: Condition, context: Context): string {
  const reads = places.map((place) => read(place, context));
  const test = `(${awaits} ${reads.length === 1 ? reads[0] : `(+ ${reads.join(' ')})`})`;
  if (!writes) return test;
  const logged = write('call', { ...certain(places[0]), slot: 1 }, context.nextValue(), context);
  return `(let [ready ${test}] ${logged} ready)`;
}

function blockText({ objects, condition, body }: Block, context: Context): string {
  const test = condition === null ? '' : ` :when ${testText(condition, { ...context, reach: objects })}`;
  return `(separate [${objects.join(' ')}]${test} ${bodyText(body, holding(objects, context))})`;
}

function statementText(statement: Statement, context: Context): string {
  switch (statement.kind) {
    case 'block':
      return blockText(statement, context);
    case 'call':
    case 'query':
      return reachingAny(context, (within) => {
        const object = objectAt(statement.target, within);
        return `(${statement.kind} ${object} (fn [_] ${bodyText(statement.body, inside(object, within))}))`;
      });
    case 'maybe':
      return `(when (choose false true) ${bodyText(statement.body, context)})`;
    case 'store-job':
      return stored(statement.keeper, ':job', functionText(statement.body, context), context);
    case 'follow': {
      const visit = reaching('peer', context, (within) => bodyText(statement.body, within));
      return `(when-let [peer ${fetched(statement.keeper, ':peer', context)}] ${visit})`;
    }
    default:
      return actionText(statement, context);
  }
}

function started(client: string, body: readonly Statement[], context: Context): string {
  return `(separate [${client}] (call ${client} ${functionText(body, context)}))`;
}

const twinBindings: Readonly<Record<Twins, string>> = {
  identical: '_ [1 2]',
  numbered: 'n [10 20]',
  mirrored: '[x y] [[x y] [y x]]',
};

function clientLines({ others, twins }: Plan, context: Context): string[] {
  const bodies = others.filter((body) => body.length > 0);
  return bodies.flatMap((body, index) => {
    if (twins === null || index > 0) {
      const client = `client-${index + 1}`;
      return [`(def ${client} (create-separate {}))`, started(client, body, context)];
    }
    const nextValue = twins === 'numbered' ? (): string => `(+ n ${context.nextValue()})` : context.nextValue;
    const start = started('twin', body, { ...context, nextValue });
    return [`(doseq [${twinBindings[twins]}] (let [twin (create-separate {})] ${start}))`];
  });
}

function wordsOf(lines: readonly string[]): Set<string> {
  return new Set(lines.join(' ').split(/[\s()[\]{}]+/));
}

/** The objects that are used, with the fields that are used, in an order in which they can be defined. */
function definitionsFor(words: ReadonlySet<string>): [ObjectName, string][] {
  const keeper = (peer: string): string => {
    const more = [words.has(':peer') ? ` :peer ${peer}` : '', words.has(':job') ? ' :job identity' : ''];
    return `(create-separate {:a 0 :b 0${more.join('')}})`;
  };
  const all: [ObjectName, string][] = [
    ['y', keeper('nil')],
    ['x', keeper(words.has('y') ? 'y' : 'nil')],
    ['cells', '(separate [x] (query x (fn [_] (make-array 2))))'],
    ['home', '(create {:a 0 :b 0})'],
  ];
  return all.filter(([object]) => words.has(object) || (object === 'x' && words.has('cells')));
}

/** Defines only the objects that are used, and gives their final contents as its value. */
function programText(plan: Plan): string {
  let lastValue = 0;
  const context: Context = { reach: [], own: null, nextValue: () => String(++lastValue) };
  const work = [...clientLines(plan, context), ...plan.main.map((step) => statementText(step, context))];
  const runsJob = work.some((line) => line.includes('(query x field :job)'));
  const code = runsJob ? [stored('x', ':job', functionText(plan.job, context), context), ...work] : work;
  const definitions = definitionsFor(wordsOf(code));
  const defined = definitions.map(([object, text]) => `(def ${object} ${text})`);
  const value = `[${definitions.map(([object]) => object).join(' ')}]`;
  return `${[...defined, ...code, value].join('\n')}\n`;
}

/** A program need not end, but it has finitely many states: no loop counts, prints or runs ahead of a handler. */
export const generator: ProgramGenerator = (fc, snippets = []) => plans(fc, snippets).map(programText);
