// Joins the parts of the page to the stream of views.

import { Buzzer } from "./buzzer.js";
import { connectControls, releaseAll } from "./controls.js";
import { $, setText } from "./dom.js";
import { buildDrawers, connectDrawers, drawDrawers } from "./drawers.js";
import { buildHead, drawHead } from "./head.js";
import { hintFor } from "./hints.js";
import { listen } from "./link.js";
import { Plot } from "./plot.js";
import { drawDisplay, drawHandle, keepDisplayInView } from "./wrench.js";

const PLOT_EVERY_MS = 60;

const buzzer = new Buzzer();
const plot = new Plot($("plot"));
let view = null; // while there is no connection
let undrawn = null;
let hasBeeped = false; // a beep can begin and end between two pictures
let plottedMs = 0;

function onChanges(changes) {
  view = { ...view, ...changes };
  for (const [timeS, hz] of changes.tones ?? []) {
    buzzer.play(timeS, hz);
    hasBeeped ||= hz > 0;
  }
  plot.add(view.time_s, view.torque_nm, changes.cue === "stop");
  if (!undrawn) requestAnimationFrame(draw);
  undrawn = { ...undrawn, ...changes };
}

function onSilence() {
  view = null;
  buzzer.silence();
  releaseAll();
  document.querySelector("main").inert = $("power").disabled = true;
  drawHint();
}

function drawHint() {
  const { todo, why, mood, control } = hintFor(view);
  setText($("hint-do"), todo);
  setText($("hint-why"), why);
  $("hint").dataset.mood = mood;
  for (const button of document.querySelectorAll(".held, #mark")) {
    button.classList.toggle("asked", button.id === control);
  }
}

function introduce(about) {
  document.querySelector("main").inert = $("power").disabled = false;
  $("led").hidden = !about.has_led;
  $("motor").hidden = !about.has_motor;
  setText($("about"), `Simulated ${about.board} board, rated ${about.rated_nm} N·m. Seed ${about.seed}.`);
  buildDrawers(about);
}

function draw(nowMs) {
  const changes = undrawn;
  undrawn = null;
  if (!view) return;
  const changed = (...keys) => keys.some((key) => key in changes);
  const { screen, socket } = view;
  if (changed("about")) introduce(view.about);
  if (changed("frame")) drawDisplay(view.frame);
  if (changed("screen")) $("display").ariaLabel = `Display: ${screen.text}`;
  if (changed("head")) buildHead(view.head);
  if (changed("head", "socket", "screen", "forces_n", "damage")) drawHead(view, $("truth").checked);
  if (changed("handle_deg", "turn_deg", "past_mark_deg", "socket")) drawHandle(view);
  drawDrawers(changes);
  drawHint();
  $("led").classList.toggle("on", view.led);
  $("motor").classList.toggle("on", view.motor);
  $("buzzer").classList.toggle("on", hasBeeped || buzzer.hz > 0);
  hasBeeped = false;
  setText($("torque"), `${Math.abs(view.torque_nm).toFixed(1)} N·m`);
  if (nowMs - plottedMs >= PLOT_EVERY_MS) {
    plottedMs = nowMs;
    plot.draw(socket.manual_nm, screen.wanted ? screen.wanted.clockwise * screen.wanted.torque_nm : 0);
  }
  document.body.dataset.timeMs = Math.round(view.time_s * 1000); // of what is drawn, for scripts
}

function nextBolt() {
  const [asked, count] = [view.screen.wanted?.bolt, view.head.positions.length];
  return asked < count ? asked : (view.socket.bolt + 1) % count;
}

for (const gesture of ["keydown", "pointerdown", "pointerup"]) {
  addEventListener(gesture, () => buzzer.wake(), { capture: true });
}
$("sound").onchange = () => {
  buzzer.muted = !$("sound").checked;
  buzzer.silence();
};
buzzer.muted = !$("sound").checked; // a reload may keep the switch
$("truth").onchange = () => view && drawHead(view, $("truth").checked);
document.querySelector("main").inert = true;
connectControls(nextBolt);
connectDrawers();
keepDisplayInView();
listen(onChanges, onSilence);
