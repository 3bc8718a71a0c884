import { followChanges } from "./live.js";
import { watchForms } from "./forms.js";
import { showBoard } from "./board.js";
import { editJob } from "./job.js";

followChanges();
watchForms();
document.querySelectorAll(".board[data-points]").forEach(showBoard);
document.querySelectorAll("#job-form").forEach(editJob);

for (const place of document.querySelectorAll("[data-trace-url]")) {
  place.closest("details").addEventListener("toggle", async () => {
    const answer = place.innerHTML ? null : await fetch(place.dataset.traceUrl).catch(() => null);
    if (answer?.ok) place.innerHTML = await answer.text();
  });
}

// A link to a bolt also unfolds it.
function unfold(hash) {
  const bolt = hash.startsWith("#bolt-") && document.getElementById(hash.slice(1));
  if (bolt) bolt.open = true;
}
unfold(location.hash);
addEventListener("click", (event) => unfold(event.target.closest("a")?.getAttribute("href") ?? ""));
