import { render } from "preact";
import { openFeed } from "./feed";
import { Page } from "./page";
import { connectSound } from "./sound";
import "../theme";
import "../styles/base.css";
import "../styles/layout.css";
import "../styles/parts.css";
import "./previews.css";

render(<Page />, document.getElementById("app") as HTMLElement);
connectSound();
openFeed();
