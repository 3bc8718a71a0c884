// Power, faults, other bolts and the tester.

import { $, html, setText } from "./dom.js";
import { send } from "./link.js";

const faultBoxes = () => [...$("faults").querySelectorAll("input")];

export function connectDrawers() {
  $("power").onchange = ({ target }) => send({ do: "power", on: target.checked });
  $("faults").onchange = ({ target }) => send({ do: "fault", name: target.name, on: target.checked });
  $("mend").onclick = () => {
    for (const { name, checked } of faultBoxes()) if (checked) send({ do: "fault", name, on: false });
  };
  $("new-bolt").onclick = () => send({ do: "new_bolt", kind: $("kind").value });
  $("new-head").onclick = () => send({ do: "new_head", tight: false });
  $("tight-head").onclick = () => send({ do: "new_head", tight: true });
  $("unload").onclick = () => send({ do: "load", torque_nm: 0 });
  $("rig").onsubmit = (event) => {
    event.preventDefault();
    send({ do: "load", torque_nm: $("load").valueAsNumber });
    $("wrench").focus({ preventScroll: true });
  };
}

export function buildDrawers({ faults, bolt_kinds, most_rig_nm }) {
  const fault = ([name, description]) =>
    html("label", { title: name }, html("input", { type: "checkbox", name }), html("span", {}, description));
  $("faults").replaceChildren(...Object.entries(faults).map(fault));
  $("kind").replaceChildren(...bolt_kinds.map((kind) => new Option(kind.replace("_", " "), kind)));
  Object.assign($("load"), { min: -most_rig_nm, max: most_rig_nm });
}

export function drawDrawers({ power, faults, rig_nm }) {
  if (power) $("power").checked = power !== "off";
  if (rig_nm !== undefined) setText($("rig-load"), rig_nm ? `${rig_nm} N·m applied` : "");
  if (faults) {
    for (const box of faultBoxes()) box.checked = faults.includes(box.name);
    setText($("fault-count"), faults.join(", "));
  }
}
