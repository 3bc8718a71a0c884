// The part with its bolts, to pick from.

import { $, setText, svg } from "./dom.js";
import { send } from "./link.js";

const SPACING = 66; // between the nearest two bolts, in the drawing's units
const MARGIN = 44;
const LEAST_HEIGHT = 150;
const GOOD_SHARE = 0.05;

/** As on the wrench's own map, a tall part lies on its side. */
function layOut(positions) {
  const span = (axis) => {
    const values = positions.map((place) => place[axis]);
    return Math.max(...values) - Math.min(...values);
  };
  const places = span(1) > 1.5 * span(0) ? positions.map(([x, y]) => [y, -x]) : positions;
  const gaps = places.flatMap(([x, y]) => places.map(([u, v]) => Math.hypot(x - u, y - v)));
  const scale = SPACING / Math.min(...gaps.filter(Boolean));
  const [left, top] = [0, 1].map((axis) => Math.min(...places.map((place) => place[axis])));
  return places.map(([x, y]) => [(x - left) * scale, (y - top) * scale]);
}

function newBolt([x, y], index) {
  const bolt = svg(
    "g",
    { class: "bolt", role: "button", tabindex: 0, transform: `translate(${x} ${y})` },
    svg("circle", { r: 24 }),
    svg("path", { d: "M19 0 9.5 16.5h-19L-19 0l9.5-16.5h19z" }),
    svg("text", { class: "number", y: 6 }, index + 1),
    svg("text", { class: "force", y: 39 }),
  );
  bolt.onclick = () => send({ do: "pick", bolt: index });
  bolt.onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    bolt.onclick();
  };
  return bolt;
}

export function buildHead({ job, positions }) {
  const places = layOut(positions);
  const [width, height] = [0, 1].map(
    (axis) => Math.max(...places.map((place) => place[axis])) + 2 * MARGIN,
  );
  const spare = Math.max(2, (LEAST_HEIGHT - height) / 2);
  const part = { class: "part", x: -MARGIN, y: 5 - MARGIN, width, height, rx: 20 };
  const box = [part.x - 2, part.y - spare, width + 4, height + 2 * spare];
  $("head").setAttribute("viewBox", box.join(" "));
  $("head").classList.toggle("many", height > 5 * SPACING);
  $("head").replaceChildren(svg("rect", part), ...places.map(newBolt));
  setText($("job"), job);
}

const kilonewtons = (forceN) => (forceN / 1000).toFixed(1);

export function drawHead({ head, socket, screen, forces_n, damage }, showsTruth) {
  $("head").querySelectorAll(".bolt").forEach((bolt, index) => {
    const force = bolt.lastChild;
    const error = forces_n[index] / head.wanted_n[index] - 1;
    const isHigh = damage[index] || error > GOOD_SHARE;
    const truth = damage[index] || kilonewtons(forces_n[index]);
    force.dataset.grade = isHigh ? "high" : error < -GOOD_SHARE ? "low" : "good";
    setText(force, showsTruth ? truth : "");
    bolt.setAttribute("aria-label", `Bolt ${index + 1}${showsTruth ? `: ${truth}` : ""}`);
    bolt.setAttribute("aria-pressed", index === socket.bolt);
    bolt.classList.toggle("asked", index === screen.wanted?.bolt);
  });
  const [forceN, wantedN] = [forces_n[socket.bolt], head.wanted_n[socket.bolt]];
  setText(
    $("head-note"),
    showsTruth
      ? `Bolt ${socket.bolt + 1}: ${kilonewtons(forceN)} kN of ${kilonewtons(wantedN)} kN wanted. ` +
          `Green is within ${100 * GOOD_SHARE}%.`
      : "Pick a bolt to move the socket." + (head.example_layout ? " The layout is an example." : ""),
  );
}
