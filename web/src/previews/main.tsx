/** The feed of podcast previews, `previews.html`. */
import { mount } from "../mount";
import { openFeed } from "./feed";
import { PreviewsPage } from "./page";
import { connectAudio } from "./playback";
import "../theme";
import "../styles/shared.css";
import "./previews.css";

mount(<PreviewsPage />);
connectAudio();
openFeed();
