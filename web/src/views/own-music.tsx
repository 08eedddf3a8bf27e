/** The control that chooses a folder of music, and what becomes of that folder. */
import type { JSX } from "preact";
import { analysisProgress, isDragging, passedOver, playChosenFiles } from "../own-music";
import { Icon } from "./icon";

/** Spread into the input, since the types of JSX lack this attribute. */
const CHOOSES_FOLDER = { webkitdirectory: true };

export function ChooseFolder(): JSX.Element {
  return (
    <p class="own">
      <label class="pill">
        <Icon name="folder" /> Play your own music
        <input
          type="file"
          {...CHOOSES_FOLDER}
          onChange={(event) => playChosenFiles(event.currentTarget.files)}
        />
      </label>
      <span class="quiet">
        Or drop a folder here. It is analysed in this browser, and nothing is uploaded.
      </span>
    </p>
  );
}

/** The target for a drop, then the progress of the analysis, then the files that failed. */
export function OwnMusicStatus(): JSX.Element | null {
  if (isDragging.value) return <p class="card drop">Drop a folder of music to play it</p>;
  if (analysisProgress.value) {
    const { done, total } = analysisProgress.value;
    return (
      <p class="card drop">
        {total > 0 ? `Listening to your music: ${done} of ${total}` : "Listening to your music…"}
        <progress aria-label="Analysing your music" max={Math.max(total, 1)} value={done} />
      </p>
    );
  }
  if (passedOver.value.length === 0) return null;
  return (
    <details class="card passed">
      <summary>Files that were passed over: {passedOver.value.length}</summary>
      <ul>
        {passedOver.value.map((message) => (
          <li key={message}>{message}</li>
        ))}
      </ul>
    </details>
  );
}
