// The floor: a plain breadth-first search on typed arrays, with no levels, shares or cells of their own.
import { timed } from '../peer.mjs';
import { neighbours, requestsFor } from './labyrinth-grid.mjs';

const NONE = -1;

function search({ id, from, to }, owners, side) {
  const distances = new Int32Array(owners.length).fill(NONE);
  distances[from] = 0;
  const queue = [from];
  for (const cell of queue) {
    if (cell === to) return distances;
    for (const next of neighbours(cell, side)) {
      if (distances[next] !== NONE || (owners[next] !== NONE && owners[next] !== id)) continue;
      distances[next] = distances[cell] + 1;
      queue.push(next);
    }
  }
  return null;
}

function route(request, owners, side) {
  const distances = search(request, owners, side);
  if (distances === null) return null;
  const path = [request.to];
  for (let distance = distances[request.to] - 1; distance >= 0; distance--) {
    path.push(neighbours(path.at(-1), side).find((cell) => distances[cell] === distance));
  }
  for (const cell of path) owners[cell] = request.id;
  return path;
}

await timed(({ side, pairs }) => {
  const owners = new Int32Array(side ** 3).fill(NONE);
  const requests = requestsFor(side, pairs);
  for (const { id, from, to } of requests) owners[from] = owners[to] = id;
  const paths = requests.map((request) => route(request, owners, side));
  return paths.filter((path, id) => path?.every((cell) => owners[cell] === id)).length;
});
