// Plays the same radios natively, in the package, on the origin and through the Worker.
//
// A radio is `{ request, user, steps }`. `request` is a body of `POST /api/radio/start`. After the
// first batch, each step adds one: "next" goes on, "feedback" reacts to the last batch and goes on,
// and "restart" begins another session of the same listener.
import assert from "node:assert/strict";
import { scratch, until } from "../support/cli.js";
import { SECRETS, token } from "../support/hosts.js";

/** A busy machine's slow answer must not pass for a lost origin. */
const ORIGIN_TIMEOUT_MS = 60_000;

/** Each field of a request, as a flag of `songradio play` and as an option of `Radio.start`. */
const FIELDS = {
  seed_tracks: { flag: "--seed", option: "seed" },
  seed_artists: { flag: "--seed-artist", option: "artists" },
  seed_genres: { flag: "--seed-genre", option: "genres" },
  include_seed: { flag: "--include-seed", option: "includeSeed" },
  to: { flag: "--to", option: "to" },
  mood: { flag: "--mood", option: "mood" },
  filters: { flag: "--filter", option: "filters" },
  no_explicit: { flag: "--no-explicit", option: "noExplicit" },
  blocked_artists: { flag: "--block-artist", option: "blockedArtists" },
  blocked_tracks: { flag: "--block-track", option: "blockedTracks" },
  adventure: { flag: "--adventure", option: "adventure" },
  diversity: { flag: "--diversity", option: "diversity" },
  order: { flag: "--order", option: "order" },
  preset: { flag: "--preset", option: "preset" },
  random_seed: { flag: "--random-seed", option: "randomSeed" },
};

function asFlags(field, value) {
  const { flag } = FIELDS[field];
  if (value === true) return [flag];
  if (field === "filters") return Object.entries(value).map((pair) => `${flag}=${pair.join("=")}`);
  return [value].flat().map((item) => `${flag}=${item}`);
}

/** The fields of `POST /api/radio/next` that react to a batch. */
function feedbackOn({ tracks }) {
  if (tracks.length < 4) return {};
  const [skipped, liked, disliked, blocked] = tracks;
  return {
    skipped: [skipped.id],
    liked: [liked.id],
    disliked: [disliked.id],
    blocked_artists: [blocked.artist],
    adventure: 0.7,
  };
}

/** `songradio play`, which takes only skips and likes as feedback. */
function commandPlayer({ checkout, bundle, count, env }) {
  const common = ["play", "--bundle", bundle, "--json", "--count", `${count}`];
  const histories = scratch();
  const play = async (user, flags) => {
    const state = user ? ["--state", histories] : [];
    return JSON.parse(await checkout.songradio([...common, ...state, ...flags], { env }));
  };
  return {
    start({ request, user }) {
      const flags = Object.entries(request).flatMap(([field, value]) => asFlags(field, value));
      return play(user, user ? [...flags, "--user", user] : flags);
    },
    next({ user }, { cursor }, { skipped = [], liked = [] }) {
      const skips = skipped.map((id) => `--skip=${id}`);
      const likes = liked.map((id) => `--like=${id}`);
      return play(user, [`--cursor=${cursor}`, ...skips, ...likes]);
    },
  };
}

function httpPlayer(host, count) {
  const accepted = (reply) => {
    assert.equal(reply.status, 200, reply.text);
    return reply;
  };
  return {
    start: ({ request, user }) => host.start({ ...request, count }, user).then(accepted),
    next: ({ user }, { cursor }, feedback) =>
      host.next({ cursor, count, ...feedback }, user).then(accepted),
  };
}

/** `radioFor` resolves to the `Radio` on which a listener plays. */
function packagePlayer(radioFor, count) {
  const nextBatch = async (session) => {
    const tracks = await session.next(count);
    return { session, tracks, source: session.source, degraded: session.degraded };
  };
  return {
    async start({ request, user }) {
      const options = Object.entries(request).map(([field, value]) => [
        FIELDS[field].option,
        value,
      ]);
      const radio = await radioFor(user);
      return nextBatch(await radio.start({ ...Object.fromEntries(options), user }));
    },
    next(_radio, { session }, feedback) {
      for (const id of feedback.skipped ?? []) session.skip(id);
      for (const id of feedback.liked ?? []) session.like(id);
      for (const id of feedback.disliked ?? []) session.dislike(id);
      for (const name of feedback.blocked_artists ?? []) session.blockArtist(name);
      if (feedback.adventure) session.steer({ adventure: feedback.adventure });
      return nextBatch(session);
    },
  };
}

/** Each takes the arguments of `playRadios`, and adds to `cleanUps` what ends its work. */
const PLAYERS = {
  command: commandPlayer,

  async package({ checkout, bundle, count }, cleanUps) {
    const { Radio } = await checkout.importPackage();
    const radio = await Radio.open({ bundle });
    cleanUps.push(() => radio.close());
    return packagePlayer(() => radio, count);
  },

  async "package with an origin"({ checkout, bundle, count }, cleanUps) {
    const { Radio } = await checkout.importPackage();
    const host = await checkout.origin(bundle, { args: ["--quiet"] });
    cleanUps.push(() => host.stop());

    // A token names one listener, so each of them has a `Radio`.
    let radio;
    let listener;
    const radioFor = async (user) => {
      if (radio && user === listener) return radio;
      radio?.close();
      listener = user;
      const credential = user ? { token: token(user) } : {};
      radio = await Radio.open({ bundle: `${host.url}/bundle/`, edge: host.url, ...credential });
      await radio.load();
      return radio;
    };
    cleanUps.push(() => radio?.close());
    return packagePlayer(radioFor, count);
  },

  async origin({ checkout, bundle, count }, cleanUps) {
    const host = await checkout.origin(bundle, { args: ["--quiet"] });
    cleanUps.push(() => host.stop());
    return httpPlayer(host, count);
  },

  async Worker({ checkout, bundle, count }, cleanUps) {
    const origin = await checkout.origin(bundle, { args: ["--quiet"] });
    cleanUps.push(() => origin.stop());
    const host = await checkout.edge([bundle], {
      ...SECRETS,
      SONGRADIO_ORIGIN_URL: origin.url,
      SONGRADIO_ORIGIN_TIMEOUT_MS: ORIGIN_TIMEOUT_MS,
    });
    cleanUps.push(() => host.stop());
    await until(async () => (await host.get("/api/health")).loaded);
    return httpPlayer(host, count);
  },
};

export const HOSTS = Object.keys(PLAYERS);

async function playRadio(player, radio) {
  const batches = [await player.start(radio)];
  for (const step of radio.steps ?? []) {
    const last = batches.at(-1);
    const feedback = step === "feedback" ? feedbackOn(last) : {};
    const batch = step === "restart" ? player.start(radio) : player.next(radio, last, feedback);
    batches.push(await batch);
  }
  return batches.map(({ tracks, source, degraded }) => ({ tracks, source, degraded }));
}

/**
 * Plays `radios`, which are keyed by name, on one of `HOSTS`, and resolves to the batches of each.
 * `setting` has the `checkout`, the `bundle`, the `count` of tracks in a batch, and optionally the
 * command's `env`.
 */
export async function playRadios(host, radios, setting) {
  const cleanUps = [];
  try {
    const player = await PLAYERS[host](setting, cleanUps);
    const played = {};
    for (const [name, radio] of Object.entries(radios)) {
      played[name] = await playRadio(player, radio);
    }
    return played;
  } finally {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
}
