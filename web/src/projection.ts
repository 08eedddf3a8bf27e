export type Point = [x: number, y: number];

const dot = (a: Float32Array, b: Float32Array): number =>
  a.reduce((sum, value, at) => sum + value * (b[at] ?? 0), 0);

function addScaled(sum: Float32Array, vector: Float32Array, scale: number): Float32Array {
  for (let at = 0; at < sum.length; at++) sum[at] = (sum[at] ?? 0) + scale * (vector[at] ?? 0);
  return sum;
}

/** Finds the plane in which `vectors` spread most, by power iteration, and gives the way onto it. */
export function planeOf(vectors: Float32Array[]): (vector: Float32Array) => Point {
  const zero = (): Float32Array => new Float32Array(vectors[0]?.length ?? 0);
  const mean = vectors.reduce((sum, vector) => addScaled(sum, vector, 1 / vectors.length), zero());
  const centred = vectors.map((vector) => addScaled(vector.slice(), mean, -1));
  const widest = (across: Float32Array): Float32Array => {
    let axis: Float32Array = zero().map((_, at) => Math.sin(at + 1));
    for (let round = 0; round < 12; round++) {
      const pulled = centred.reduce(
        (sum, vector) => addScaled(sum, vector, dot(vector, axis)),
        zero(),
      );
      addScaled(pulled, across, -dot(pulled, across));
      axis = addScaled(zero(), pulled, 1 / (Math.sqrt(dot(pulled, pulled)) || 1));
    }
    return axis;
  };
  const first = widest(zero());
  const second = widest(first);
  return (vector) => [dot(vector, first), dot(vector, second)];
}

/** Maps the range of `values` onto `from` to `to`. */
export function scaleOf(values: number[], from: number, to: number): (value: number) => number {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return (value) => from + (to - from) * (high > low ? (value - low) / (high - low) : 0.5);
}
