// Turns keys, mouse and touch into commands.

import { $ } from "./dom.js";
import { send } from "./link.js";

const HELD_KEYS = {
  ArrowUp: "up",
  ArrowDown: "down",
  Enter: "ok",
  ArrowLeft: "anticlockwise",
  ArrowRight: "clockwise",
};
const DIRECTIONS = { clockwise: 1, anticlockwise: -1 };
const DRAG_FROM_PX = 10;

const held = new Map(); // the control's id, by the key or pointer that holds it
let pace = null;

function sendPull() {
  const last = [...held.values()].findLast((id) => id in DIRECTIONS);
  send({ do: "pull", clockwise: DIRECTIONS[last] ?? 0, pace });
}

/** `holder` lets go of what it held, and takes the control `id`, if any. */
function hold(holder, id) {
  const before = held.get(holder);
  if (before === id) return;
  held.delete(holder);
  if (id) held.set(holder, id);
  for (const name of [before, id].filter(Boolean)) {
    const down = [...held.values()].includes(name);
    $(name).classList.toggle("down", down);
    if (name in DIRECTIONS) sendPull();
    else send({ do: "button", name, down });
  }
}

export function releaseAll() {
  for (const holder of [...held.keys()]) hold(holder);
}

/** `controlAt(dx)` names the control that a pointer holds, this far right of where it came down. */
function followPointer(element, controlAt) {
  element.onpointerdown = ({ button, pointerId, clientX }) => {
    if (button) return;
    element.setPointerCapture(pointerId);
    hold(pointerId, controlAt(0));
    element.onpointermove = (event) => {
      if (event.pointerId === pointerId) hold(pointerId, controlAt(event.clientX - clientX));
    };
  };
  element.onpointerup = element.onlostpointercapture = ({ pointerId }) => {
    element.onpointermove = null;
    hold(pointerId);
  };
  element.oncontextmenu = (event) => event.preventDefault(); // a long touch would open it
}

function choosePace(chosen) {
  pace = chosen.dataset.pace || null;
  for (const button of $("paces").children) button.setAttribute("aria-pressed", button === chosen);
  if (held.size) sendPull();
}

function onKeyDown(event, shortcuts) {
  const { key, code, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("main").inert) return;
  if (target.matches("select, input[type=number]")) return;
  const isPress = key === "Enter" || key === " ";
  const id = isPress && target.matches(".held") ? target.id : HELD_KEYS[key];
  if (isPress && target.matches("button:not(.held), summary, .bolt")) return;
  const shortcut = shortcuts[code];
  if (!id && !shortcut) return;
  event.preventDefault();
  if (event.repeat) return;
  if (id) hold(code, id);
  else shortcut();
  // Enter is the wrench's OK from here on, whatever had the focus.
  if (!isPress) $("wrench").focus({ preventScroll: true });
}

export function connectControls(nextBolt) {
  for (const button of document.querySelectorAll(".held")) followPointer(button, () => button.id);
  followPointer($("handle"), (dx) => {
    if (Math.abs(dx) >= DRAG_FROM_PX) return dx > 0 ? "clockwise" : "anticlockwise";
  });
  $("mark").onclick = () => send({ do: "mark" });

  // By the key's place, so that they work in any alphabet.
  const shortcuts = {
    Escape: () => send({ do: "button", name: "back", down: true }),
    KeyM: () => $("mark").click(),
    KeyN: () => send({ do: "pick", bolt: nextBolt() }),
    KeyT: () => $("truth").click(),
  };
  [...$("paces").children].forEach((button, index) => {
    button.onclick = shortcuts[`Digit${index + 1}`] = () => choosePace(button);
  });
  addEventListener("keydown", (event) => onKeyDown(event, shortcuts));
  addEventListener("keyup", ({ code }) => hold(code));
  addEventListener("blur", releaseAll);
  // After a click, Enter should be OK, and not that click again.
  addEventListener("click", ({ detail, target }) => {
    if (detail && target.closest("button, summary, .bolt")) $("wrench").focus({ preventScroll: true });
  });
}
