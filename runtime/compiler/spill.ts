import { certain } from '../../core/errors.js';
import { type Block, forEachStatement, type Routine, type Statement, variablesIn } from './statement.js';

type Loop = Extract<Statement, { kind: 'loop' }>;

/** What is live at the head of each enclosing loop, and after each enclosing labelled block. */
type LoopHeads = Map<string, ReadonlySet<string>>;

/** Makes each suspension save the variables that the rest of the function reads, and no others. */
export function markSavedVariables(body: Block): void {
  liveBefore(body, new Set(), new Map());
}

/** May change `after`. */
function liveBefore(block: Block, after: Set<string>, heads: LoopHeads): Set<string> {
  return block.reduceRight((live, statement) => {
    const before = passBackwards(statement, live, heads);
    if ('code' in statement) for (const variable of variablesIn(statement.code)) before.add(variable);
    return before;
  }, after);
}

function passBackwards(statement: Statement, live: Set<string>, heads: LoopHeads): Set<string> {
  if ('target' in statement) live.delete(statement.target);
  if ('at' in statement) statement.at.saved = [...live];
  switch (statement.kind) {
    case 'return':
      return new Set();
    case 'continue':
    case 'break':
      return new Set(certain(heads.get(statement.label), 'an enclosing label'));
    case 'labelled':
      heads.set(statement.label, new Set(live));
      return liveBefore(statement.body, live, heads);
    case 'if': {
      const either = liveBefore(statement.yes, new Set(live), heads);
      for (const variable of liveBefore(statement.no, live, heads)) either.add(variable);
      return either;
    }
    case 'loop':
      heads.set(statement.label, liveAtHead(statement, live, heads));
      return liveBefore(statement.body, live, heads);
    default:
      return live;
  }
}

/** Only loop variables are assigned twice on one path, so this needs no fixed point. */
function liveAtHead(loop: Loop, after: ReadonlySet<string>, heads: LoopHeads): Set<string> {
  const live = new Set(after);
  const assigned: string[] = [];
  const innerLabels = new Set([loop.label]);
  const kept = new Set(loop.variables);
  forEachStatement(loop.body, (statement) => {
    if ('code' in statement) for (const variable of variablesIn(statement.code)) live.add(variable);
    if ('target' in statement) assigned.push(statement.target);
    if (statement.kind === 'loop') innerLabels.add(statement.label);
    if (statement.kind === 'continue' && !innerLabels.has(statement.label)) {
      for (const variable of certain(heads.get(statement.label), 'an enclosing loop')) kept.add(variable);
    }
  });
  for (const variable of assigned) live.delete(variable);
  return new Set([...live, ...kept]);
}

// The code that saves and restores variables grows with their number times that of the suspensions. Past
// a limit, as at the top level of a very long program, the locals live in one array that is saved whole.

const MOST_SAVES = 100_000;
const MOST_LOCALS = 2000;

export function needsSpilling({ locals, body }: Routine): boolean {
  let suspensions = 0;
  forEachStatement(body, (statement) => {
    if ('at' in statement) suspensions++;
  });
  return locals.length > MOST_LOCALS || locals.length * suspensions > MOST_SAVES;
}

/** The same routine, with one local, and with what each suspension saves filled in. */
export function spill(routine: Routine): Routine {
  const { parameters, locals } = routine;
  const places = new Map(locals.map((local, index) => [local, `locals[${index}]`]));
  const moved = (code: string): string => code.replace(/\bv\d+\b/g, (name) => places.get(name) ?? name);
  const saved = ['c', 'locals', ...parameters];
  const rewrite = (statement: Statement): Statement => {
    switch (statement.kind) {
      case 'assign':
        return { ...statement, target: moved(statement.target), code: moved(statement.code) };
      case 'call': {
        const at = { ...statement.at, saved };
        return { ...statement, target: moved(statement.target), code: moved(statement.code), at };
      }
      case 'guard':
        return { ...statement, at: { ...statement.at, saved } };
      case 'return':
        return { ...statement, code: moved(statement.code) };
      case 'window':
        return { ...statement, isReady: moved(statement.isReady), code: moved(statement.code) };
      case 'if': {
        const { code, yes, no } = statement;
        return { ...statement, code: moved(code), yes: yes.map(rewrite), no: no.map(rewrite) };
      }
      case 'loop':
      case 'labelled':
        return { ...statement, body: statement.body.map(rewrite) };
      case 'continue':
      case 'break':
        return statement;
    }
  };
  const body: Block = [
    { kind: 'assign', target: 'locals', code: `new Array(${locals.length}).fill(null)` },
    ...routine.body.map(rewrite),
  ];
  return { ...routine, locals: ['locals'], body };
}
