import { Radio } from "songradio";

const radio = await Radio.open({ bundle: "/radio/", worker: true });
const session = await radio.start({ seed: "t24" });
const items = (await session.next(50)).map((track) =>
  Object.assign(document.createElement("li"), { textContent: track.title }),
);
document.querySelector("ol").append(...items);
