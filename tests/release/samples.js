// The inputs and servers with which the stores' samples are both recorded and opened.
import { join } from "node:path";
import { packageHost } from "../support/browser.js";
import { file, ROOT, range, scratch, scratchCopy } from "../support/cli.js";
import { feed, transcript, transcriptTag } from "../support/episodes.js";
import { forward } from "../support/hosts.js";
import { WAV_RATE, wavFile } from "../support/synthetic.js";

/** The key under which every store keeps the listener ann. */
export const ANN = "0b41beba40346ebe";

/** A copy of a bundle of 60 tracks, which has ann's factors. */
export const v1Bundle = () => scratchCopy(join(ROOT, "tests/fixtures/v1/bundle"));

/** A new WAV file in a folder of its own: 12 seconds of a square wave that sounds at 120 BPM. */
export function clickTrack() {
  const beat = WAV_RATE / 2;
  const samples = range(12 * WAV_RATE).map((index) => {
    if (index % beat > beat / 8) return 128;
    return index % 20 < 10 ? 64 : 192;
  });
  return file("Ann - Clicks.wav", wavFile(Buffer.from(samples)));
}

/** The checkout's package and `v1Bundle`, with the API of `origin` on the same site. */
export async function packageSite(checkout, origin) {
  const site = await packageHost(v1Bundle(), { "/dist/": checkout.path("pkg/dist") });
  site.intercept = (path, response, request) => {
    const isApi = path.startsWith("/api/");
    if (isApi) forward(origin.url, request, response);
    return isApi;
  };
  return site;
}

/** An origin with one song, and three previews. From the newest, they are bees, stars, bread. */
export async function playerWithPreviews(checkout) {
  const episodes = scratch();
  const items = ["bread", "stars", "bees"].map((subject, index) => {
    file(`${subject}.vtt`, transcript(subject), episodes);
    const date = `<pubDate>${index + 1} Jan 2024 08:00 GMT</pubDate>`;
    return `<title>On ${subject}</title>${date}${transcriptTag(`${subject}.vtt`)}`;
  });
  const previews = scratch();
  await checkout.songradio(["preview", file("feed.xml", feed(items), episodes), "--out", previews]);

  const song = clickTrack();
  const bundle = join(scratch(), "bundle");
  await checkout.songradio(["build", join(song, ".."), "--out", bundle]);
  return checkout.origin(bundle, { args: ["--open", "--previews", previews] });
}
