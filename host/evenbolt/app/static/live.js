// Keeps the parts marked data-live up to date, without touching what the user is typing.

const LOOK_MS = 700;
const { revisionUrl, statusUrl } = document.body.dataset;
const parts = [...document.querySelectorAll("[data-live]")];
const served = new Map(parts.map((part) => [part, part.innerHTML]));

async function refresh() {
  const answer = await fetch(parts.length > 1 ? location.href : statusUrl);
  const fresh = new DOMParser().parseFromString(await answer.text(), "text/html");
  for (const part of parts) {
    const html = fresh.getElementById(part.id)?.innerHTML;
    if (html === undefined || html === served.get(part)) continue;
    const focused = part.contains(document.activeElement) && document.activeElement.id;
    served.set(part, html);
    part.innerHTML = html;
    (focused ? document.getElementById(focused) : part.querySelector("#passkey"))?.focus();
  }
}

export async function followChanges() {
  document.getElementById("status").addEventListener("click", ({ target }) => {
    if (target.id === "dismiss") fetch(statusUrl, { method: "POST" });
  });
  let seen;
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, LOOK_MS));
    if (document.hidden) continue;
    let running = false;
    try {
      const answer = await fetch(revisionUrl);
      const revision = await answer.text();
      if (answer.ok && revision !== seen) await refresh();
      [seen, running] = [revision, answer.status !== 403];
    } catch {
      // The app has stopped, which the page now says.
    }
    document.getElementById("gone").hidden = running;
  }
}
