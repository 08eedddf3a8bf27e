/** Keeps the radio and the page's URL in step, so that links and the back button work. */
import { finishLoading } from "../catalog";
import { messageOf } from "../errors";
import { hashOf, type RadioSettings } from "../radio-link";
import { refreshQueue, startRadio, withSession } from "./session";
import { radioError, settings } from "./state";

/** Starts the radio that the URL names, at once and whenever it changes. */
export async function followLocation(): Promise<void> {
  addEventListener("hashchange", startRadio);
  await startRadio();
  try {
    await finishLoading();
  } catch (error) {
    radioError.value = messageOf(error);
  }
}

/** Goes to another radio, which keeps this one's mood and adventure. */
export function navigateTo(wanted: Partial<RadioSettings>): void {
  const { mood, adventure } = settings.value;
  const hash = hashOf({ mood, adventure, ...wanted });
  if (hash === location.hash) startRadio();
  else location.hash = hash;
}

/** Starts a radio on a catalog that has just replaced another. */
export function startOnNewCatalog(wanted: Partial<RadioSettings>): Promise<void> {
  history.pushState(null, "", hashOf(wanted));
  return startRadio();
}

/** Changes the settings of the radio that is playing, without starting it again. */
export function steer(change: Partial<Pick<RadioSettings, "mood" | "adventure">>): Promise<void> {
  settings.value = { ...settings.value, ...change };
  history.replaceState(null, "", hashOf(settings.value));
  return withSession((session) => {
    session.steer(change);
    return refreshQueue(session);
  });
}
