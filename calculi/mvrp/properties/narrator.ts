import {
  atLine,
  certain,
  type Evidence,
  eventsOf,
  type Handle,
  listed,
  redexOf,
  type Story,
  type StoryStep,
} from '../../../core/index.js';
import type { MvrpEvent, ReadEvent } from '../events.js';
import { isValued } from '../state.js';

type Happened<Type> = { readonly event: Extract<MvrpEvent, { type: Type }>; readonly step: StoryStep };

const COMPARISON = ' as the old value';

/** One thing that a transaction did, in pieces for a sentence, and whole as evidence. */
export interface Deed extends Evidence {
  /** `read`, `wrote`, … */
  readonly verb: string;
  /** `x = 1` */
  readonly object: string;
  /** ` for sum (line 4)` */
  readonly place: string;
}

/** Finds in a story what the log has in short, and words it. Of several attempts, the last one counts. */
export class Narrator {
  constructor(readonly story: Story) {}

  last<Type extends MvrpEvent['type']>(
    type: Type,
    transaction: Handle,
    fits: (event: Happened<Type>['event']) => boolean = () => true,
  ): Happened<Type> {
    const found = eventsOf<MvrpEvent, Type>(this.story, type).findLast(
      ({ event }) => event.transaction === transaction && fits(event),
    );
    return certain(found, `a ${type} in the story`);
  }

  /** `source` is `null` for any that is not among `known`. A read by the program is preferred to a comparison. */
  read(transaction: Handle, wanted: Partial<ReadEvent>, known: readonly Handle[]): Deed {
    const { show } = this.story;
    const fitting = eventsOf<MvrpEvent, 'read'>(this.story, 'read').filter(({ event }) => {
      const source = event.source !== null && known.includes(event.source) ? event.source : null;
      const seen: Record<string, unknown> = { ...event, source };
      return Object.entries({ ...wanted, transaction }).every(([field, value]) => seen[field] === value);
    });
    const explicit = fitting.findLast(({ step }) => step.rule.name === 'read');
    const { event, step } = certain(explicit ?? fitting.at(-1), 'a read in the story');
    const isSilent = !isValued(event.node) && event.value === null;
    const object = isSilent ? `${show(event.node)} as silent` : `${show(event.node)} = ${show(event.value)}`;
    const reader = event.reader === null ? '' : ` for ${show(event.reader)}`;
    return this.deed(transaction, 'read', object, explicit ? reader + atLine(step) : COMPARISON, step);
  }

  write(transaction: Handle, node: Handle): Deed {
    const { show } = this.story;
    const { event, step } = this.last('write', transaction, (write) => write.node === node);
    const update = this.story.steps.findLast(
      ({ thread, rule }) => thread === transaction && rule.name === 'update',
    );
    const place = atLine(step.position === null ? update : step);
    const verb = isValued(node) ? 'wrote' : 'emitted';
    return this.deed(transaction, verb, `${show(node)} = ${show(event.value)}`, place, step);
  }

  /** Says which write a read of `node` got, where its value cannot tell. */
  origin({ step }: Deed, node: Handle): string {
    const { show } = this.story;
    const read = eventsOf<MvrpEvent, 'read'>(this.story, 'read').find(
      (it) => it.step === step && it.event.node === node,
    );
    const write = eventsOf<MvrpEvent, 'write'>(this.story, 'write').findLast(
      (it) =>
        it.event.node === node &&
        it.event.transaction === read?.event.source &&
        it.step.number < read.step.number,
    );
    if (write === undefined) return `the value that ${show(node)} began with`;
    return `the write by ${show(write.event.transaction)} in step ${write.step.number}`;
  }

  evaluation(transaction: Handle, node: Handle): Deed {
    const { step } = this.last('finish', transaction, (finish) => finish.node === node);
    return this.deed(transaction, 'evaluated', this.story.show(node), atLine(step), step);
  }

  /** A sentence that says which operations of the program the transactions are. */
  introduce(transactions: readonly Handle[]): string {
    const { show } = this.story;
    const begun = [...new Set(transactions)].map((transaction) => this.last('begin', transaction));
    const clauses = begun
      .sort((left, right) => left.step.number - right.step.number)
      .map(({ event: { transaction, thread }, step }) => {
        const operation = redexOf(step.before.control(thread), show);
        return `${show(transaction)} is ${operation} in ${show(thread)}${atLine(step)}`;
      });
    return `Here ${listed(clauses)}.`;
  }

  private deed(transaction: Handle, verb: string, object: string, place: string, step: StoryStep): Deed {
    return { verb, object, place, step, text: `${this.story.show(transaction)} ${verb} ${object}` };
  }
}

/** `transaction-1 read x = 1 (line 4)` */
export function told({ text, place }: Deed): string {
  return text + place;
}

/** Without the pieces, and in the order of the execution. */
export function evidenceOf(...facts: readonly Evidence[]): Evidence[] {
  return facts
    .map(({ text, step }) => ({ text, step }))
    .sort((left, right) => (left.step?.number ?? 0) - (right.step?.number ?? 0));
}
