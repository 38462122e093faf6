import { timed } from '../peer.mjs';

const numbers = Array.from({ length: 2000 }, (_, i) => (i * 7919) % 1009);

function score(round) {
  return numbers
    .map((x) => 3 * x + round)
    .filter((x) => x % 5 > 0)
    .reduce((sum, x) => (sum + x) % 1000003, 0);
}

await timed(({ n }) => {
  let total = 0;
  for (let round = 0; round < n; round++) total += score(round);
  return total;
});
