/** Helpers for audio elements, which all three pages use. */

/** A browser refuses sound until the listener has pressed something. The play button then shows. */
export function tryToPlay(audio: HTMLAudioElement): void {
  audio.play().catch(() => {});
}

/** Stops the element, and ends its download. */
export function unload(audio: HTMLAudioElement): void {
  audio.removeAttribute("src");
  audio.load();
}

/** Whether an audio element can read the start of this file. */
export function canPlay(url: string): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = new Audio();
    probe.preload = "metadata";
    probe.onloadedmetadata = () => resolve(true);
    probe.onerror = () => resolve(false);
    probe.src = url;
  });
}
