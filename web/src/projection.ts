/** Principal component analysis in two dimensions, for drawing embeddings on a map. */

export interface Point {
  x: number;
  y: number;
}

const POWER_ITERATIONS = 12;

/** Finds the plane in which `vectors` spread most, and returns the projection onto it. */
export function fitProjection(vectors: Float32Array[]): (vector: Float32Array) => Point {
  const dimensions = vectors[0]?.length ?? 0;
  const mean = new Float32Array(dimensions);
  for (const vector of vectors) addScaled(mean, vector, 1 / vectors.length);
  const centred = vectors.map((vector) => addScaled(vector.slice(), mean, -1));

  const xAxis = principalAxis(centred, new Float32Array(dimensions));
  const yAxis = principalAxis(centred, xAxis);
  return (vector) => ({ x: dot(vector, xAxis), y: dot(vector, yAxis) });
}

/** The direction of most variance at right angles to `excluded`, by power iteration. */
function principalAxis(centred: Float32Array[], excluded: Float32Array): Float32Array {
  const dimensions = excluded.length;
  // Any start will do. A fixed one draws the same map each time.
  let axis: Float32Array = Float32Array.from(excluded, (_, index) => Math.sin(index + 1));
  for (let iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
    const next = new Float32Array(dimensions);
    for (const vector of centred) addScaled(next, vector, dot(vector, axis));
    addScaled(next, excluded, -dot(next, excluded));
    const norm = Math.sqrt(dot(next, next)) || 1;
    axis = addScaled(new Float32Array(dimensions), next, 1 / norm);
  }
  return axis;
}

function dot(a: Float32Array, b: Float32Array): number {
  return a.reduce((sum, value, index) => sum + value * (b[index] ?? 0), 0);
}

/** Adds `scale` times `vector` to `sum`, in place, and returns `sum`. */
function addScaled(sum: Float32Array, vector: Float32Array, scale: number): Float32Array {
  for (let index = 0; index < sum.length; index++) {
    sum[index] = (sum[index] ?? 0) + scale * (vector[index] ?? 0);
  }
  return sum;
}
