// The line to the simulator: views come in, and commands go out in order.

let sent = Promise.resolve();

export function send(command) {
  const body = JSON.stringify(command);
  const headers = { "Content-Type": "application/json" };
  // A lost simulator shows in the stream of views, so a failure here needs no word of its own.
  sent = sent.then(() => fetch("command", { method: "POST", headers, body })).catch(() => {});
}

/** Each event holds only what has changed. The first after connecting holds everything. */
export function listen(onChanges, onSilence) {
  let source;
  function connect() {
    source?.close();
    // A browser allows few connections to one server, and only the tab in view should sound.
    if (document.hidden) return onSilence();
    source = new EventSource("views");
    source.onmessage = (event) => onChanges(JSON.parse(event.data));
    source.onerror = onSilence;
  }
  document.addEventListener("visibilitychange", connect);
  connect();
}
