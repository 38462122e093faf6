// The algorithm of labyrinth.ilv, on one thread and with no transactions. A ref is an object. Each share of a
// level keeps its distances to itself, as a task does, until the level's end merges them.
import { timed } from '../peer.mjs';
import { neighbours, requestsFor } from './labyrinth-grid.mjs';

const PARTS = 2;

function newRefs(length) {
  return Array.from({ length }, () => ({ value: null }));
}

function sharesOf(level) {
  const size = Math.max(20, Math.floor(level.length / PARTS) + 1);
  const shares = [];
  for (let start = 0; start < level.length; start += size) shares.push(level.slice(start, start + size));
  return shares;
}

function expand({ owners, side }, id, distances, cells, distance) {
  const written = new Map();
  for (const cell of cells) {
    for (const next of neighbours(cell, side)) {
      const isNew = distances[next].value === null && !written.has(next);
      if (isNew && (owners[next].value ?? id) === id) written.set(next, distance);
    }
  }
  return written;
}

function merge(distances, found) {
  const level = new Set();
  for (const written of found) {
    written.forEach((distance, cell) => {
      distances[cell].value = Math.min(distance, distances[cell].value ?? distance);
      level.add(cell);
    });
  }
  return [...level];
}

function search(grid, { id, from, to }) {
  const distances = newRefs(grid.owners.length);
  distances[from].value = 0;
  let level = [from];
  for (let distance = 1; distances[to].value === null; distance++) {
    if (level.length === 0) return null;
    const found = sharesOf(level).map((cells) => expand(grid, id, distances, cells, distance));
    level = merge(distances, found);
  }
  return distances;
}

function route(grid, request) {
  const distances = search(grid, request);
  if (distances === null) return null;
  const path = [request.to];
  for (let distance = distances[request.to].value - 1; distance >= 0; distance--) {
    path.push(neighbours(path.at(-1), grid.side).find((cell) => distances[cell].value === distance));
  }
  for (const cell of path) grid.owners[cell].value = request.id;
  return path;
}

await timed(({ side, pairs }) => {
  const owners = newRefs(side ** 3);
  const requests = requestsFor(side, pairs);
  for (const { id, from, to } of requests) owners[from].value = owners[to].value = id;
  const paths = requests.map((request) => route({ owners, side }, request));
  return paths.filter((path, id) => path?.every((cell) => owners[cell].value === id)).length;
});
