/** The page of a live station, `station.html`. It plays an MP3 stream, and runs no engine. */
import { mount } from "../mount";
import { LivePage } from "./page";
import { type Airing, airings, pollStation, status, tuneIn, tuneOut } from "./stream";
import "../styles/shared.css";
import "./live.css";

/** Tells the browser what is playing, for its tab and the lock screen. */
function announceTrack({ title, artist }: Airing["track"]): void {
  const session = navigator.mediaSession;
  if (!session || session.metadata?.title === title) return;
  document.title = `${title} · ${status.peek()?.name}`;
  session.metadata = new MediaMetadata({ title, artist });
}

airings.subscribe(([current]) => {
  if (current) announceTrack(current.track);
});
mount(<LivePage />);
navigator.mediaSession?.setActionHandler("play", tuneIn);
navigator.mediaSession?.setActionHandler("pause", tuneOut);
pollStation();
