// Made-up inputs that are the same in every run.

const MODULUS = 2 ** 31 - 1;

/** A generator of whole numbers from 1 to 2^31 - 2: the "minimal standard" of Park and Miller. */
export function seededIntegers() {
  let state = 1;
  return () => {
    state = (state * 48271) % MODULUS;
    return state;
  };
}

/** A generator of numbers between 0 and 1. */
export function seededRandom() {
  const nextInteger = seededIntegers();
  return () => nextInteger() / MODULUS;
}

export const dot = (a, b) => a.reduce((sum, value, axis) => sum + value * b[axis], 0);

export const WAV_RATE = 8000;

/** A mono WAV file at `WAV_RATE`, from unsigned 8-bit samples. */
export function wavFile(samples) {
  const format = "fmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0";
  const header = Buffer.from(`RIFF....WAVE${format}data....`, "latin1");
  header.writeUInt32LE(36 + samples.length, 4);
  header.writeUInt32LE(samples.length, 40);
  return Buffer.concat([header, samples]);
}
