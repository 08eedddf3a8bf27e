/** A worker that either analyses files or renders a mix. */
import type { AnalyzedFile, Job, Outcome, ToWorker } from "../mix/messages.js";
import { bytesOf, Renderer } from "../mix/renderer.js";
import { analyzeFile, bundle, initSync } from "../mix/wasm/songradio.js";

let renderer: Renderer | undefined;

function work(job: Job): unknown {
  if ("bundle" in job) return bundle(...job.bundle);
  const analyzed = analyzeFile(bytesOf(job.analyze[0]), job.analyze[1]);
  const { record, summary, cover } = analyzed;
  analyzed.free();
  return { record, summary, cover } as AnalyzedFile;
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
  else if ("analyze" in data || "bundle" in data) postMessage(outcomeOf(data));
  else if ("worklet" in data) renderer = new Renderer(data.worklet, data.crossfade);
  else renderer?.handle(data);
});
