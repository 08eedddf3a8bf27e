// A JavaScript Worker whose bundle is among its static assets, in public/radio.
import { Radio } from "songradio";

let radio;

export default {
  async fetch(request, env) {
    const bundle = async (path) =>
      (await env.ASSETS.fetch(`https://assets/radio/${path}`)).arrayBuffer();
    radio ??= await Radio.open({ bundle });
    const session = await radio.start({ seed: new URL(request.url).searchParams.get("seed") });
    return Response.json(await session.next(50).finally(() => session.close()));
  },
};
