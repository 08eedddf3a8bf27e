/// <reference lib="esnext.disposable" preserve="true" />
export type { Found } from "./backend.js";
export { RadioError, type RadioErrorCode } from "./errors.js";
export type { Abortable, OpenOptions, Progress, StartOptions } from "./options.js";
export { type CatalogInfo, type Neighbours, Radio } from "./radio.js";
export type {
  Degraded,
  Filters,
  Mood,
  Order,
  Play,
  Preset,
  RadioTrack,
  Source,
  Track,
} from "./schema.js";
export type { Session } from "./session.js";
