/**
 * Starts the items as there is room, and gives their results in the order of the items, however they
 * finish. A slow item holds back the results after it, but not the work. Leaving the loop starts no more.
 */
export async function* inOrder<Item, Result>(
  items: Iterable<Item>,
  start: (item: Item) => Promise<Result>,
  room: { readonly width: number },
): AsyncGenerator<Result> {
  const unstarted = items[Symbol.iterator]();
  const started: Promise<Result>[] = [];
  let running = 0;
  let isOpen = true;

  // The next turn of the event loop comes after the reader has seen the result, and may have left.
  function onSettled(): void {
    running--;
    setTimeout(fill);
  }

  function fill(): void {
    while (isOpen && running < room.width) {
      const { done, value } = unstarted.next();
      if (done) return;
      running++;
      const result = start(value);
      started.push(result);
      result.then(onSettled, onSettled);
    }
  }

  try {
    for (;;) {
      fill();
      const next = started.shift();
      if (next === undefined) return;
      yield await next;
    }
  } finally {
    isOpen = false;
  }
}
