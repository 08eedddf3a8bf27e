import { render } from "preact";
import { connectAudio } from "./audio";
import { openCatalog } from "./catalog";
import { followAddress } from "./station";
import { App } from "./views/app";
import "./styles/base.css";
import "./styles/layout.css";
import "./styles/parts.css";

render(<App />, document.getElementById("app") as HTMLElement);
connectAudio();
openCatalog().then(followAddress);
