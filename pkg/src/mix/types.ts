/** An audio file: its URL, or its bytes. */
export type AudioSource = string | URL | Blob;

/** What `songradio analyze` finds. Times are seconds. */
export interface Analysis {
  title: string;
  artists: string[];
  album?: string;
  genres: string[];
  year?: number;
  duration: number;
  /** Beats a minute, or 0 where there is no beat to find. */
  tempo: number;
  /** From 0 to 1. Tracks are beat-matched from 0.5. */
  tempo_confidence: number;
  beats_per_bar: number;
  /** From 0, C, to 11, B. */
  key: number;
  /** 1 for major, 0 for minor. */
  mode: number;
  /** EBU R128, in LUFS. */
  loudness: number;
  energy: number;
  danceability: number;
  /** An estimate from mode, tempo and brightness. */
  valence: number;
  start: number;
  end: number;
  mix_in: number;
  mix_out: number;
  beats: number[];
  downbeats: number[];
}

/** One track's part in a transition. Times are the mix's. */
export interface Lane {
  id: string;
  /** From 0 to 1, at even steps over what is shown. */
  levels: number[];
  beats: number[];
  downbeats: number[];
}

/** How one track gives way to the next. Times are the mix's. */
export interface Transition {
  kind: "matched" | "fade" | "cut";
  /** Of a matched overlap. */
  tempo?: number;
  bars?: number;
  /** When both tracks sound. */
  overlap: [number, number];
  /** The overlap and a few seconds around it. */
  shown: [number, number];
  /** The outgoing track, then the incoming one. */
  lanes: [Lane, Lane];
}

/** What is being heard. */
export interface MixState {
  /** The track that began last. */
  id: string | undefined;
  /** How far into it the mix is, and its length. */
  seconds: number;
  duration: number;
  /** Seconds of mix since the last `play` or `seek`. */
  time: number;
  playing: boolean;
  /** The one under way. */
  transition: Transition | undefined;
  /** How often the sound has run dry. */
  underruns: number;
}
