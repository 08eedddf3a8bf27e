import { useEffect, useState } from "react";
import { createRoot } from "react-dom/client";
import { Radio } from "songradio";

const opening = Radio.open({ bundle: "/radio/", worker: true });

function Playlist({ seed }) {
  const [tracks, setTracks] = useState([]);
  const [error, setError] = useState();
  useEffect(() => {
    const abort = new AbortController();
    const { signal } = abort;
    opening
      .then((radio) => radio.start({ seed, signal }))
      .then((session) => session.next(50, { signal }).finally(() => session.close()))
      .then(setTracks, (error) => signal.aborted || setError(error));
    return () => abort.abort();
  }, [seed]);
  if (error) return <p role="alert">{error.message}</p>;
  return (
    <ol>
      {tracks.map((track) => (
        <li key={track.id}>{track.title}</li>
      ))}
    </ol>
  );
}

createRoot(document.getElementById("root")).render(<Playlist seed="t24" />);
