import { render } from "preact";
import { openCatalog } from "./catalog";
import { acceptDrops } from "./folder";
import { connectSound } from "./sound";
import { followAddress } from "./station";
import { App } from "./views/app";
import "./styles/base.css";
import "./styles/layout.css";
import "./styles/parts.css";
import "./styles/sound.css";

render(<App />, document.getElementById("app") as HTMLElement);
connectSound();
acceptDrops();
openCatalog().then(followAddress);
