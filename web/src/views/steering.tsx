import type { JSX } from "preact";
import { MOODS } from "../address";
import { current, go, steer, tuning } from "../station";
import { Search } from "./search";

export function Steering(): JSX.Element {
  const { mood, adventure } = tuning.value;
  return (
    <section class="card steering" aria-label="Steering">
      <fieldset>
        <legend>Mood</legend>
        <div class="segments">
          {MOODS.map((name) => (
            <label key={name}>
              <input
                type="radio"
                name="mood"
                checked={name === mood}
                onChange={() => steer({ mood: name })}
              />
              <span>{name.replace(/^./, (letter) => letter.toUpperCase())}</span>
            </label>
          ))}
        </div>
      </fieldset>
      <div class="dial">
        <span>Familiar</span>
        <input
          type="range"
          aria-label="From familiar to adventurous"
          max={1}
          step={0.1}
          value={adventure}
          onChange={(event) => steer({ adventure: event.currentTarget.valueAsNumber })}
        />
        <span>Adventurous</span>
      </div>
      <Search
        label="Travel from here to another song"
        onChoose={(track) => go({ seed: current.value?.id, to: track.id })}
      />
    </section>
  );
}
