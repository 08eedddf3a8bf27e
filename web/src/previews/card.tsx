/** The current preview, with its controls and captions. */
import type { JSX } from "preact";
import type { RadioTrack } from "songradio";
import { externalUrl } from "../track-urls";
import { Cover } from "../views/cover";
import { IconButton, PlayButton } from "../views/icon";
import { Captions } from "./captions";
import { nextPreview, toggleLike } from "./feed";
import {
  captions,
  duration,
  isPlaying,
  playbackError,
  position,
  seek,
  togglePlayback,
} from "./playback";
import { reactionTo } from "./reactions";

/** The engine's reasons are worded for songs. */
export function reasonFor({ reason }: RadioTrack): string {
  return reason.replace(/^Sounds like /, "Like ").replace(/^Popular now$/, "Recent");
}

export function PreviewCard({ preview }: { preview: RadioTrack }): JSX.Element {
  const hasAudio = preview.audio_url !== undefined;
  return (
    <section class="card now" aria-label="This preview">
      <Cover track={preview} />
      <div class="about" aria-live="polite">
        <p class="eyebrow">{reasonFor(preview)}</p>
        <h2>{preview.title}</h2>
        <p class="artist">{preview.album}</p>
        {preview.url && (
          <a class="quiet" href={externalUrl(preview)} target="_blank" rel="noopener noreferrer">
            The whole episode
          </a>
        )}
      </div>
      <Controls hasAudio={hasAudio} isLiked={reactionTo(preview.id) === "liked"} />
      {hasAudio ? <Timeline /> : <p class="quiet">This episode came without audio.</p>}
      {playbackError.value && <p role="alert">{playbackError.value}</p>}
      {captions.value.length > 0 && <Captions timed={hasAudio} />}
    </section>
  );
}

function Controls({ hasAudio, isLiked }: { hasAudio: boolean; isLiked: boolean }): JSX.Element {
  return (
    <div class="transport">
      {hasAudio && <PlayButton playing={isPlaying.value} onClick={togglePlayback} />}
      <IconButton main={!hasAudio} icon="next" label="Next preview" onClick={nextPreview} />
      <IconButton icon="skip" label="Skip: less like this" onClick={() => nextPreview("skipped")} />
      <IconButton icon="up" label="Thumbs up" pressed={isLiked} onClick={toggleLike} />
      <IconButton icon="down" label="Thumbs down" onClick={() => nextPreview("disliked")} />
    </div>
  );
}

function Timeline(): JSX.Element {
  const timeLeft = `${Math.ceil(duration.value - position.value)} s left`;
  return (
    <div class="timeline">
      <input
        type="range"
        aria-label="Position"
        aria-valuetext={timeLeft}
        max={duration.value}
        value={position.value}
        onInput={(event) => seek(event.currentTarget.valueAsNumber)}
      />
      <span>{timeLeft}</span>
    </div>
  );
}
