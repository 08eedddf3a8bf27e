/** The far side of `worker-proxy.ts`. */
import { Client } from "../client.js";
import { RadioError } from "../errors.js";
import type { Answer, Call } from "../worker-proxy.js";

const answer = (message: Answer): void => postMessage(message);
let client: Client;
let token: string | undefined;

addEventListener("message", async ({ data }: MessageEvent<Call>) => {
  token = data.token;
  try {
    if (data.options)
      client = new Client({
        ...data.options,
        token: () => token ?? "",
        onProgress: (progress) => answer({ progress }),
      });
    answer({ id: data.id, value: await Reflect.apply(client[data.method], client, data.args) });
  } catch (error) {
    answer({
      id: data.id,
      error:
        error instanceof RadioError ? [error.code, error.message] : ["unavailable", String(error)],
    });
  }
});
