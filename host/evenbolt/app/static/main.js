import { followChanges } from "./live.js";
import { watchForms } from "./forms.js";
import { showBoard } from "./board.js";
import { editJob } from "./job.js";

followChanges();
watchForms();
document.querySelectorAll(".board[data-points]").forEach(showBoard);
document.querySelectorAll("#job-form").forEach(editJob);

// A link to a bolt also unfolds it.
function unfold(hash) {
  const bolt = hash.startsWith("#bolt-") && document.getElementById(hash.slice(1));
  if (bolt) bolt.open = true;
}
unfold(location.hash);
addEventListener("click", (event) => unfold(event.target.closest("a")?.getAttribute("href") ?? ""));
