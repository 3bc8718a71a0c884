// The job form: its map, its picture, and the check that follows the typing.

import { loadPicture } from "./board.js";
import { Editor } from "./editor.js";
import { complain } from "./forms.js";

const TYPING_PAUSE_MS = 250;
const PICTURE_PX = 1800; // a phone's photo is shrunk to this

const byId = (id) => document.getElementById(id);

function checkWhileTyping(form) {
  let timer;
  let latest = 0;
  async function check() {
    const number = ++latest;
    const body = new FormData(form);
    for (const name of ["picture", "picture_kept"]) body.delete(name);
    const answer = await fetch(form.dataset.checkUrl, { method: "POST", body }).catch(() => null);
    const html = answer?.ok ? await answer.text() : "";
    if (number !== latest) return;
    byId("outlook").innerHTML = html;
    const wrong = byId("outlook").querySelector("[data-field]")?.dataset.field;
    if (wrong) byId(wrong)?.setAttribute("aria-invalid", "true");
  }
  form.addEventListener("input", () => {
    for (const field of form.querySelectorAll("[aria-invalid]")) field.removeAttribute("aria-invalid");
    for (const problem of form.querySelectorAll(".problem")) problem.replaceChildren();
    clearTimeout(timer);
    timer = setTimeout(check, TYPING_PAUSE_MS);
  });
  check();
}

async function shrunk(file) {
  const image = await createImageBitmap(file);
  const scale = Math.min(1, PICTURE_PX / Math.max(image.width, image.height));
  const [width, height] = [image.width * scale, image.height * scale].map(Math.ceil);
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff" });
  pen.fillRect(0, 0, width, height);
  pen.drawImage(image, 0, 0, width, height);
  return canvas.toDataURL("image/jpeg", 0.88).split(",")[1];
}

function watchPicture(form, editor) {
  const { picture, picture_kept: kept } = form.elements;
  async function show(base64) {
    kept.value = base64;
    byId("no-picture").hidden = !base64;
    // A browser goes by the picture's content, whatever type is named.
    editor.picture = base64 && (await loadPicture(`data:image/jpeg;base64,${base64}`).catch(() => null));
    editor.draw();
  }
  picture.addEventListener("change", async () => {
    const [file] = picture.files;
    try {
      if (file) await show(await shrunk(file));
    } catch {
      complain(picture, byId("editor").dataset.badPicture);
    }
    picture.value = "";
  });
  byId("no-picture").addEventListener("click", () => {
    form.querySelector(".chosen").textContent = "";
    show("");
    editor.svg.focus();
  });
  show(kept.value);
}

export function editJob(form) {
  const { positions, map_width: width, bolts } = form.elements;
  const { mostBolts, placed } = byId("editor").dataset;
  let countFollows = !bolts.value;

  function showCount() {
    byId("placed").textContent = placed.replace("#", editor.points.length);
    byId("undo").disabled = !editor.canUndo;
    byId("clear").disabled = !editor.points.length;
  }
  function onChange() {
    positions.value = JSON.stringify(editor.points);
    if (countFollows) bolts.value = editor.points.length || "";
    showCount();
    positions.dispatchEvent(new Event("input", { bubbles: true }));
  }
  const points = JSON.parse(positions.value || "[]");
  const svg = form.querySelector(".board");
  const editor = new Editor(svg, Number(width.value) || 700, points, Number(mostBolts), onChange);

  bolts.addEventListener("input", () => (countFollows = !bolts.value));
  width.addEventListener("change", () => width.value && width.validity.valid && editor.resize(Number(width.value)));
  byId("undo").addEventListener("click", () => editor.undo());
  byId("clear").addEventListener("click", () => editor.change([]));
  showCount();
  watchPicture(form, editor);
  checkWhileTyping(form);
}
