/** Browsers give the media keys only to a page whose audio element plays, so one plays silence. */

const SECONDS = 10;
const SAMPLE_RATE = 8000;
const CHANNELS = 1;
const BYTES_PER_SAMPLE = 1;
/** The middle of the range of unsigned 8-bit samples. */
const SILENT_SAMPLE = 128;
const PCM_FORMAT = 1;
const FORMAT_CHUNK_BYTES = 16;
/** The bytes of a WAV header that follow its first length. */
const REST_OF_HEADER_BYTES = 36;

/** An element that loops silence once it is played. */
export function createSilentAudio(): HTMLAudioElement {
  const audio = new Audio(URL.createObjectURL(silentWav()));
  audio.loop = true;
  return audio;
}

function silentWav(): Blob {
  const samples = new Uint8Array(SECONDS * SAMPLE_RATE).fill(SILENT_SAMPLE);
  const bytesPerSecond = SAMPLE_RATE * BYTES_PER_SAMPLE;
  const bitsPerSample = 8 * BYTES_PER_SAMPLE;
  const parts = [
    "RIFF",
    Uint32Array.of(REST_OF_HEADER_BYTES + samples.length),
    "WAVE",
    "fmt ",
    Uint32Array.of(FORMAT_CHUNK_BYTES),
    Uint16Array.of(PCM_FORMAT, CHANNELS),
    Uint32Array.of(SAMPLE_RATE, bytesPerSecond),
    Uint16Array.of(BYTES_PER_SAMPLE, bitsPerSample),
    "data",
    Uint32Array.of(samples.length),
    samples,
  ];
  return new Blob(parts, { type: "audio/wav" });
}
