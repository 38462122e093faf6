import { timed } from '../peer.mjs';

const SIDE = 1000;

const particle = (i) => [(i * 37) % SIDE, (i * 91) % SIDE, (i % 7) - 3, (i % 11) - 5];
const turned = (place, speed) => (place + speed < 0 || place + speed >= SIDE ? 0 - speed : speed);
const spread = (particles) => particles.reduce((sum, each) => sum + Math.abs(each[0] - each[1]), 0);

function move(each) {
  const vx = turned(each[0], each[2]);
  const vy = turned(each[1], each[3]);
  return [each[0] + vx, each[1] + vy, vx, vy];
}

await timed(({ n }) => {
  let particles = Array.from({ length: 1000 }, (_, i) => particle(i));
  let total = 0;
  for (let step = 0; step < n; step++) {
    total = (total + spread(particles)) % 1000003;
    particles = particles.map(move);
  }
  return total;
});
