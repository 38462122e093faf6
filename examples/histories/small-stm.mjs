// A small multiversion STM that runs transfers.ilv and prints its history: node small-stm.mjs [--stale]
// With --stale, a transaction that only reads saves a look at the clock by using its thread's last snapshot.
// Every audit still adds up and the final values are right, but a thread no longer sees its own commit.
const reusesSnapshots = process.argv.includes('--stale');

const print = (line) => process.stdout.write(`${JSON.stringify(line)}\n`);
const newRef = (value) => [{ stamp: 0, value }];
let clock = 0;

class Attempt {
  writes = new Map();
  reads = [];

  constructor(snapshot) {
    this.snapshot = snapshot;
  }

  read(ref) {
    const value = this.writes.get(ref) ?? ref.findLast(({ stamp }) => stamp <= this.snapshot).value;
    this.reads.push(value);
    return value;
  }

  commit() {
    if ([...this.writes.keys()].some((ref) => ref.at(-1).stamp > this.snapshot)) return false;
    clock++;
    for (const [ref, value] of this.writes) ref.push({ stamp: clock, value });
    return true;
  }
}

/** A thread is a generator, and the others run at its `yield`. */
function* atomic(thread, body, { isReadOnly = false } = {}) {
  for (;;) {
    if (!(isReadOnly && reusesSnapshots)) thread.snapshot = clock;
    const attempt = new Attempt(thread.snapshot);
    body(attempt);
    yield;
    if (!attempt.commit()) continue;
    for (const value of attempt.reads) print({ thread: thread.name, op: 'deref', result: String(value) });
    return;
  }
}

const [a, b] = [newRef(100), newRef(100)];

function* work(amount) {
  const thread = { name: `main/${amount}`, snapshot: 0 };
  yield* atomic(thread, (attempt) => {
    attempt.writes.set(a, attempt.read(a) - amount);
    attempt.writes.set(b, attempt.read(b) + amount);
  });
  yield* atomic(thread, (attempt) => attempt.read(a) + attempt.read(b), { isReadOnly: true });
}

print({ format: 'interleave-history', version: 1, observes: ['deref'], aborted: 'omitted' });
let running = [work(1), work(2)];
while (running.length > 0) running = running.filter((thread) => !thread.next().done);
// Main derefs its two futures, and then the refs.
const finals = [a, b].map((ref) => String(ref.at(-1).value));
for (const result of ['nil', 'nil', ...finals]) print({ thread: 'main', op: 'deref', result });
print({ outcome: `[${finals.join(' ')}]` });
