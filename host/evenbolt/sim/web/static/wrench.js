// Draws the display, and the handle on its bolt.

import { $, setText } from "./dom.js";

const WIDTH = 128;
const HEIGHT = 64;
const LIT = [190, 235, 255, 255];
const WIDEST_SWING_DEG = 80;
const MARK_PX_PER_DEG = 10;
const MARK_REACH_PX = 82;

/** The frame is base64 of framebuf's MONO_VLSB. */
export function drawDisplay(frame) {
  const bytes = atob(frame);
  const image = new ImageData(WIDTH, HEIGHT);
  for (let y = 0; y < HEIGHT; y++) {
    for (let x = 0; x < WIDTH; x++) {
      const isLit = (bytes.charCodeAt((y >> 3) * WIDTH + x) >> (y & 7)) & 1;
      if (isLit) image.data.set(LIT, 4 * (y * WIDTH + x));
    }
  }
  for (const id of ["display", "display-copy"]) $(id).getContext("2d").putImageData(image, 0, 0);
}

/** A small copy stands in while the display is scrolled away, as it is to inject a fault. */
export function keepDisplayInView() {
  const follow = (entries) => $("display-copy").classList.toggle("absent", entries.at(-1).intersectionRatio > 0.6);
  new IntersectionObserver(follow, { threshold: 0.6, rootMargin: "-80px 0px 100%" }).observe($("display"));
}

export function drawHandle({ handle_deg, turn_deg, past_mark_deg, socket }) {
  // A long swing is foreshortened, to keep the handle in the picture.
  const swingDeg = WIDEST_SWING_DEG * Math.tanh(handle_deg / WIDEST_SWING_DEG);
  $("handle").setAttribute("transform", `rotate(${swingDeg})`);
  $("bolt-head").firstChild.setAttribute("transform", `rotate(${turn_deg})`);
  setText($("bolt-number"), `${socket.bolt + 1}`);
  setText($("socket"), socket.size + (socket.left_hand ? " LH" : ""));
  setText($("clockwise").querySelector("b"), socket.left_hand ? "loosen" : "tighten");
  setText($("anticlockwise").querySelector("b"), socket.left_hand ? "tighten" : "loosen");

  $("mark-scale").classList.toggle("absent", past_mark_deg === null);
  if (past_mark_deg === null) return;
  const shift = Math.max(-MARK_REACH_PX, Math.min(MARK_REACH_PX, past_mark_deg * MARK_PX_PER_DEG));
  $("mark-on-head").setAttribute("transform", `translate(${shift})`);
  setText($("mark-text"), `${Math.abs(past_mark_deg).toFixed(1)}° off the mark`);
}
