/** A worker that either analyses files or renders a mix. */
import type { Examined, Job, Outcome, ToWorker } from "../mix/messages.js";
import { bytesOf, Renderer } from "../mix/renderer.js";
import { bundle, examine, initSync } from "../mix/wasm/songradio.js";

let renderer: Renderer | undefined;

function work(job: Job): unknown {
  if ("bundle" in job) return bundle(...job.bundle);
  const examined = examine(bytesOf(job.examine[0]), job.examine[1]);
  const { kept, summary, cover } = examined;
  examined.free();
  return { kept, summary, cover } as Examined;
}

function outcomeOf(job: Job): Outcome {
  try {
    return { value: work(job) };
  } catch (error) {
    return {
      failure:
        error instanceof WebAssembly.RuntimeError
          ? "the decoder gave up on it"
          : (error as Error).message,
    };
  }
}

addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  if ("module" in data) initSync(data);
  else if ("examine" in data || "bundle" in data) postMessage(outcomeOf(data));
  else if ("worklet" in data) renderer = new Renderer(data.worklet, data.crossfade);
  else renderer?.obey(data);
});
