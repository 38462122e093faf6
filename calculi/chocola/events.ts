import type { Access, Handle, TransactionEvent, Value } from '../../core/index.js';

/** Where an `attempt` can be `null`, it is the one that the step belongs to. */
export type ChocolaEvent =
  | Exclude<TransactionEvent, { readonly type: 'commit' }>
  | { readonly type: 'commit'; readonly attempt: Handle; readonly turn: Handle }
  /** Comes first in every step that a task takes by a rule of the paper. */
  | { readonly type: 'step'; readonly actor: Handle; readonly turn: Handle }
  | { readonly type: 'fork'; readonly child: Handle; readonly attempt: Handle | null }
  | { readonly type: 'join'; readonly child: Handle; readonly isFirst: boolean }
  | { readonly type: 'spawn'; readonly actor: Handle }
  | {
      readonly type: 'send';
      readonly attempt: Handle | null;
      readonly turn: Handle;
      readonly to: Handle;
      readonly values: readonly Value[];
    }
  /** The oldest message of the actor starts a turn. */
  | { readonly type: 'receive'; readonly actor: Handle; readonly turn: Handle; readonly root: Handle }
  | { readonly type: 'turn-over'; readonly turn: Handle; readonly how: 'end' | 'fail' | 'drop' };

export type EventOf<Type extends ChocolaEvent['type']> = Extract<ChocolaEvent, { type: Type }>;

export function accesses(event: ChocolaEvent): readonly Access[] {
  if (event.type === 'send') return [{ object: event.to, isWrite: true }];
  if (event.type !== 'read' && event.type !== 'write') return [];
  return [{ object: event.ref, isWrite: event.type === 'write' }];
}
