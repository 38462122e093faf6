import {
  type Block,
  type LoopBody,
  messagesOf,
  type Payload,
  type Plan,
  type RefName,
  type Statement,
  statementsIn,
} from './plan.js';

/** Where a statement stands. */
interface Place {
  readonly isInTransaction: boolean;
  readonly isInTurn: boolean;
  /** The actors that it may send to. No chain of messages leads back. */
  readonly receivers: readonly string[];
  /** In a function or an actor that is passed around. These use no cargo, so they never set off themselves. */
  readonly isInCargo: boolean;
}

const topLevel: Place = { isInTransaction: false, isInTurn: false, receivers: ['b', 'a'], isInCargo: false };

const resolvers: Record<Plan['resolver'], string> = {
  none: '',
  sum: ' :resolve (fn [old mine theirs] (+ mine (- theirs old)))',
  failing: ' :resolve (fn [old mine theirs] (quot old (- mine theirs)))',
};

function sequence(forms: readonly string[]): string {
  if (forms.length === 0) return 'nil';
  return forms.length === 1 ? `${forms[0]}` : `[${forms.join(' ')}]`;
}

function inTransaction(form: string, place: Place): string {
  return place.isInTransaction ? form : `(atomic ${form})`;
}

/** Whether an attempt can do what a retry does not take back. Retried without end, it has no end of states. */
function leavesTraces({ cargo, actors, tasks, main }: Plan): boolean {
  const isTrace = (statement: Statement): boolean =>
    messagesOf(statement, cargo) > 0 ||
    ['print', 'unjoined', 'use-message', 'use-box'].includes(statement.kind);
  return statementsIn([main, ...tasks, ...actors].flat()).some(
    (statement) => statement.kind === 'atomic' && statementsIn(statement.body).some(isTrace),
  );
}

class Writer {
  constructor(private readonly plan: Plan) {}

  block(block: Block, place: Place): string {
    return sequence(block.map((statement) => this.statement(statement, place)));
  }

  turn(body: Block, receivers: readonly string[], isInCargo = false): string {
    return this.block(body, { isInTransaction: false, isInTurn: true, receivers, isInCargo });
  }

  private statement(statement: Statement, place: Place): string {
    switch (statement.kind) {
      case 'read':
        return `@${statement.ref}`;
      case 'read-both':
        return inTransaction('[@x @y]', place);
      case 'set':
        return inTransaction(`(ref-set ${statement.ref} ${statement.value})`, place);
      case 'alter':
        return inTransaction(`(alter ${statement.ref} inc)`, place);
      case 'ensure':
        return inTransaction(`(ensure ${statement.ref})`, place);
      case 'print':
        return `(println ${place.isInTurn ? 's ' : ''}@${statement.ref})`;
      case 'assert':
        return `(assert (< @${statement.ref} 2))`;
      case 'fail':
        return place.isInTransaction ? '(quot 1 0)' : '(ref-set x 1)';
      case 'choose':
        return '(choose 0 1)';
      case 'use-message':
        return place.isInTurn ? `(println ${this.opened('m', place)})` : 'nil';
      case 'use-memory':
        return place.isInTurn ? this.opened('s', place) : 'nil';
      case 'use-box':
        return `(let [v @box] ${this.opened('v', place)})`;
      case 'send-self':
        if (place.isInTurn) return '(when (= m 0) (send *actor* 1))';
        return place.isInCargo ? '*actor*' : '(send *actor*)';
      case 'send': {
        const receiver = place.receivers.at(statement.isToFirst ? -1 : 0);
        if (receiver === undefined) return 'nil';
        return this.withPayload(statement.payload, place, (value) => `(send ${receiver} ${value})`);
      }
      case 'become':
        if (!place.isInTurn) return place.isInCargo ? '*actor*' : '(become :same)';
        return this.withPayload(statement.payload, place, (value) => `(become :same ${value})`);
      case 'store':
        return this.withPayload(statement.payload, place, (value) =>
          inTransaction(`(ref-set box ${value})`, place),
        );
      case 'atomic':
        return `(atomic ${this.block(statement.body, { ...place, isInTransaction: true })})`;
      case 'parallel-for':
        return `(parallel-for [_ [1 2]] ${this.block(statement.body, place)})`;
      case 'unjoined':
        return `(fork ${this.block(statement.body, place)})`;
      case 'spawn': {
        const behavior = `(behavior [s] [m] ${this.turn(statement.body, [], place.isInCargo)})`;
        return `(let [c (spawn ${behavior} 0)] (send c 1) (send c 2))`;
      }
      case 'when': {
        const onMessage = place.isInTurn ? 'm' : '@x';
        const subject = statement.subject === 'message' ? onMessage : `@${statement.subject}`;
        return `(when (= ${subject} 0) ${this.block(statement.body, place)})`;
      }
      case 'fork': {
        const meanwhile = statement.meanwhile.map((other) => this.statement(other, place));
        const joins = statement.joinsTwice ? ['(join f)', '@f'] : ['(join f)'];
        return `(let [f (fork ${this.block(statement.body, place)})] ${sequence([...meanwhile, ...joins])})`;
      }
      case 'snippet': {
        const form = statement.snippet.write({ ref: statement.ref, number: `${statement.value}` });
        return statement.snippet.place === 'transaction' ? inTransaction(form, place) : form;
      }
      case 'loop':
        return this.loop(statement.polled, statement.round);
    }
  }

  private loop(polled: RefName | null, round: LoopBody): string {
    const test = polled === null ? 'true' : `(= @${polled} 0)`;
    switch (round) {
      case 'nothing':
        return `(while ${test} nil)`;
      case 'transaction':
        return `(while (atomic ${test}) nil)`;
      case 'fork':
        return `(while (join (fork ${test})) nil)`;
      case 'flip':
        return `(while ${test} ${leavesTraces(this.plan) ? '@x' : '(atomic (ref-set x (- 1 @x)))'})`;
    }
  }

  /** Uses what a message, a memory or the box holds. */
  private opened(name: string, place: Place): string {
    if (place.isInCargo) return name;
    const uses = {
      ref: `[@${name} ${inTransaction(`(ref-set ${name} 2)`, place)}]`,
      future: `@${name}`,
      function: `(${name})`,
      actor: `(send ${name} 1)`,
    };
    return `(if (number? ${name}) ${name} ${uses[this.plan.cargo]})`;
  }

  private withPayload(payload: Payload, place: Place, pass: (value: string) => string): string {
    switch (payload.kind) {
      case 'number':
        return pass(`${payload.value}`);
      case 'read':
        return pass(`@${payload.ref}`);
      case 'received':
        return pass(place.isInTurn ? 'm' : '@box');
      case 'cargo':
        return this.withCargo(payload.body, place, pass);
    }
  }

  private withCargo(body: Block, place: Place, pass: (value: string) => string): string {
    switch (this.plan.cargo) {
      case 'ref':
        return pass(body.length > 1 ? 'x' : '(ref 3)');
      case 'future':
        return `(let [f (fork ${this.block(body, place)})] ${pass('f')} (join f))`;
      case 'function':
        return pass(`(fn [] ${this.block(body, { ...topLevel, receivers: ['log'], isInCargo: true })})`);
      case 'actor':
        return pass(`(spawn (behavior [s] [m] ${this.turn(body, [], true)}) 0)`);
    }
  }
}

type Definition = readonly [name: string, text: string];

function define(name: string, form: string): Definition {
  return [name, `(def ${name} ${form})`];
}

function actorDefinitions({ actors: [a, b], postpones, twins }: Plan, writer: Writer): Definition[] {
  const turn = postpones ? `(if (= @y 0) (send *actor* m) ${writer.turn(b, [])})` : writer.turn(b, []);
  const behavior = `(behavior [s] [m] ${turn})`;
  if (twins === 'actors') {
    return [define('serve', behavior), define('b', '(spawn serve 0)'), define('a', '(spawn serve 0)')];
  }
  return [
    define('b', `(spawn ${behavior} 0)`),
    define('a', `(spawn (behavior [s] [m] ${writer.turn(a, ['b'])}) 0)`),
  ];
}

function taskBodies({ tasks, twins }: Plan, writer: Writer): { shared: Definition[]; bodies: string[] } {
  const bodies = tasks.map((body) => writer.block(body, topLevel));
  const [first, ...others] = bodies;
  if (first === undefined || twins === 'none' || twins === 'actors') return { shared: [], bodies };
  const [parameters, calls] =
    twins === 'mirrored' ? ['[x y]', ['(work x y)', '(work y x)']] : ['[]', ['(work)', '(work)']];
  return { shared: [['work', `(defn work ${parameters} ${first})`]], bodies: [...calls, ...others] };
}

function mentions(lines: readonly string[], name: string): boolean {
  return lines.some((line) => new RegExp(`[ @(]${name}\\b`).test(line));
}

export function programText(plan: Plan): string {
  const writer = new Writer(plan);
  const { shared, bodies } = taskBodies(plan, writer);
  const lines = [
    ...bodies.map((body, index) => `(def t${index + 1} (fork ${body}))`),
    `(def seen ${writer.block(plan.main, topLevel)})`,
  ];
  const definitions = [
    define('x', `(ref 0${resolvers[plan.resolver]})`),
    ...['y', 'z', 'box'].map((ref) => define(ref, '(ref 0)')),
    define('log', '(spawn (behavior [] [m] (println m)))'),
    ...actorDefinitions(plan, writer),
    ...shared,
  ];
  for (const [name, text] of definitions.reverse()) {
    if (mentions(lines, name)) lines.unshift(text);
  }
  const refs = ['x', 'y', 'z'].filter((ref) => mentions(lines, ref));
  const result = ['seen', ...bodies.map((_, index) => `(join t${index + 1})`), ...refs];
  return [...lines, `[${result.join(' ')}]`].join('\n');
}
