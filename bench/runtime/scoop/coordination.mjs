// The coordination problems on one thread, with async functions: a floor, since it has no blocks and no handlers.
// A server owns the shared state, and is a function of a request and a `reply`. A client has `tell`, and `ask`,
// which gives a promise. An argument such as `mutex=1` picks a problem.
import { timed } from '../peer.mjs';

/** A FIFO queue whose `shift` stays cheap however long it gets. */
class Fifo {
  items = [];
  head = 0;

  get size() {
    return this.items.length - this.head;
  }

  push(item) {
    this.items.push(item);
  }

  shift() {
    const item = this.items[this.head++];
    if (this.size === 0) {
      this.items = [];
      this.head = 0;
    }
    return item;
  }
}

const mutex = {
  clients: ({ n }) => n,
  server() {
    let count = 0;
    return (request, reply) => (request === 'increment' ? count++ : reply(count));
  },
  async client({ m }, _id, { tell, ask }) {
    for (let i = 0; i < m; i++) tell('increment');
    return await ask('count');
  },
  result: (counts) => Math.max(...counts),
};

const prodcons = {
  clients: ({ n }) => 2 * n,
  server() {
    const items = new Fifo();
    const takers = new Fifo();
    return (request, reply) => {
      if (request === 'take') takers.push(reply);
      else items.push(request);
      if (items.size > 0 && takers.size > 0) takers.shift()(items.shift());
    };
  },
  async client({ m }, id, { tell, ask }) {
    let sum = 0;
    for (let item = 0; item < m; item++) {
      if (id % 2 === 0) tell(item);
      else sum += await ask('take');
    }
    return sum;
  },
  result: (sums) => sums.reduce((total, sum) => total + sum),
};

const condition = {
  clients: ({ n }) => 2 * n,
  server() {
    const waiting = [new Fifo(), new Fifo()];
    let count = 0;
    return (parity, reply) => {
      waiting[parity].push(reply);
      while (waiting[count % 2].size > 0) waiting[count % 2].shift()(++count);
    };
  },
  async client({ m }, id, { ask }) {
    let count = 0;
    for (let i = 0; i < m; i++) count = await ask(id % 2);
    return count;
  },
  result: mutex.result,
};

const chameneos = {
  clients: () => 4,
  server({ nc }) {
    let left = nc;
    let waiting = null;
    return (colour, reply) => {
      if (left === 0) reply(null);
      else if (waiting === null) waiting = { colour, reply };
      else {
        waiting.reply(colour);
        reply(waiting.colour);
        waiting = null;
        left--;
      }
    };
  },
  async client(_sizes, id, { ask }) {
    let colour = id % 3;
    for (let meetings = 0; ; meetings++) {
      const other = await ask(colour);
      if (other === null) return meetings;
      if (other !== colour) colour = 3 - colour - other;
    }
  },
  result: prodcons.result,
};

const problems = { mutex, prodcons, condition, chameneos };

function threadring({ nt, size }) {
  const deliver = [];
  const node = async (id) => {
    for (;;) {
      const left = await new Promise((resolve) => {
        deliver[id] = resolve;
      });
      if (left === 0) return id;
      deliver[(id + 1) % size](left - 1);
    }
  };
  const nodes = Array.from({ length: size }, (_, id) => node(id));
  deliver[0](nt);
  return Promise.race(nodes);
}

async function withServer(sizes) {
  const { clients, server, client, result } = problems[Object.keys(problems).find((name) => name in sizes)];
  const tell = server(sizes);
  const ask = (request) => new Promise((reply) => tell(request, reply));
  const running = Array.from({ length: clients(sizes) }, (_, id) => client(sizes, id, { tell, ask }));
  return result(await Promise.all(running));
}

await timed((sizes) => ('threadring' in sizes ? threadring(sizes) : withServer(sizes)));
