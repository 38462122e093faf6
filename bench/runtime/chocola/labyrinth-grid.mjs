export function neighbours(cell, side) {
  const found = [];
  for (const stride of [1, side, side * side]) {
    const place = Math.floor(cell / stride) % side;
    if (place > 0) found.push(cell - stride);
    if (place < side - 1) found.push(cell + stride);
  }
  return found;
}

export function requestsFor(side, pairs) {
  const area = side * side;
  return Array.from({ length: pairs }, (_, id) => ({
    id,
    from: (5 + id * 37) % area,
    to: area * side - 1 - ((6 + id * 101) % area),
  }));
}
