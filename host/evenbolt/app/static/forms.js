// What all forms share: dropped files, a question before deleting, and no lost typing.

export function complain(field, text) {
  document.getElementById(`${field.name}-problem`).textContent = text;
}

function watchDrop(zone) {
  const input = zone.querySelector("[type=file]");
  input.addEventListener("change", () => {
    const tooLarge = input.files[0]?.size > zone.dataset.mostMb * 2 ** 20;
    complain(input, tooLarge ? zone.dataset.tooLarge : "");
    if (tooLarge) input.value = "";
    else if (input.files[0]) zone.querySelector(".chosen").textContent = input.files[0].name;
  });
  // Anywhere on the page: a browser would leave it, to show a file that missed the zone.
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.add("over");
  });
  addEventListener("dragleave", () => zone.classList.remove("over"));
  addEventListener("drop", (event) => {
    zone.classList.remove("over");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  });
}

function guard(form) {
  let unsaved = Boolean(document.querySelector("[aria-invalid], [role=alert]:not([hidden])"));
  form.addEventListener("input", () => (unsaved = true));
  form.addEventListener("submit", () => (unsaved = false));
  addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
}

export function watchForms() {
  document.querySelectorAll(".drop").forEach(watchDrop);
  document.querySelectorAll("[data-guarded]").forEach(guard);
  for (const form of document.querySelectorAll("[data-confirm]")) {
    form.addEventListener("submit", (event) => confirm(form.dataset.confirm) || event.preventDefault());
  }
}
