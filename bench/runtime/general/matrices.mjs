import { timed } from '../peer.mjs';

const total = (numbers) => numbers.reduce((sum, number) => sum + number);

function matrix(n, seed) {
  const rowAt = (row) => Array.from({ length: n }, (_, column) => (row * seed + column * column) % 10);
  return Array.from({ length: n }, (_, row) => rowAt(row));
}

function entry(row, b, column) {
  let sum = 0;
  for (let k = 0; k < row.length; k++) sum += row[k] * b[k][column];
  return sum;
}

const product = (a, b) => a.map((row) => row.map((_, column) => entry(row, b, column)));

await timed(({ n }) => total(product(matrix(n, 3), matrix(n, 7)).map(total)));
