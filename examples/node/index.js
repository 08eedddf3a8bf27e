// node index.js BUNDLE_FOLDER
import { Radio } from "songradio";

const radio = await Radio.open({ bundle: process.argv[2] });
const session = await radio.start({ seed: "t24" });
for (const track of await session.next(50)) console.log(track.title);
