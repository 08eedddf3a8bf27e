import type { JSX } from "preact";
import { analysing, dragging, openChosen, passedOver } from "../folder";
import { Icon } from "./icon";

export function ChooseFolder(): JSX.Element {
  return (
    <p class="own">
      <label class="pill">
        <Icon name="folder" /> Play your own music
        <input
          type="file"
          {...{ webkitdirectory: true }}
          onChange={(event) => openChosen(event.currentTarget.files)}
        />
      </label>
      <span class="quiet">
        Or drop a folder here. It is analysed in this browser, and nothing is uploaded.
      </span>
    </p>
  );
}

/** What becomes of a folder. */
export function FolderNews(): JSX.Element | null {
  if (dragging.value) return <p class="card drop">Drop a folder of music to play it</p>;
  if (analysing.value) {
    const { done, total } = analysing.value;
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
