import { IntList } from '../storage/int-list.js';

/** For each state in turn, the targets of the edges that each of its choices keeps. */
export class KeptEdges {
  /** The number of choices in all states. */
  count = 0;
  /** The states in which something is midway, in order. */
  readonly midway = new IntList();
  private readonly starts = new IntList();
  /** For each state the number of choices, and for each choice the number of targets and then these. */
  private readonly numbers = new IntList();

  get bytes(): number {
    return this.starts.bytes + this.numbers.bytes + this.midway.bytes;
  }

  add(choices: readonly (readonly number[])[], isMidway = false): void {
    const { numbers } = this;
    if (isMidway) this.midway.push(this.starts.length);
    this.count += choices.length;
    this.starts.push(numbers.length);
    numbers.push(choices.length);
    for (const targets of choices) {
      numbers.push(targets.length);
      for (const target of targets) numbers.push(target);
    }
  }

  at(state: number): number[][] {
    const { numbers } = this;
    const choices: number[][] = [];
    let at = this.starts.at(state);
    for (let left = numbers.at(at++); left > 0; left--) {
      const targets: number[] = [];
      for (let size = numbers.at(at++); size > 0; size--) targets.push(numbers.at(at++));
      choices.push(targets);
    }
    return choices;
  }
}
