// Says what to do next, from what the wrench shows and sounds. `control` is the one to use.

const hint = (todo, why, { mood = "", control = "" } = {}) => ({ todo, why, mood, control });

const AT_MARK_DEG = 0.8;
const LOOSE_N = 500;
const LET_GO = {
  stop: ["Stop. Let go!", "The long high tone ends each pull."],
  too_far: ["Too far. Let go!", "The display will say what to do."],
  wrong_way: ["Wrong way. Let go!", "Then pull the other way."],
  fault: ["Let go, and read the display", "The wrench has something to tell you."],
};

function purpose({ way, phase, ends_with_ok }) {
  if (ends_with_ok) return "No tone comes for this one. Once it is done, press OK.";
  if (way === "until_free") return "No tone comes for this one. Let go once the torque has fallen to nothing.";
  if (way === "to_mark") return "No tone comes for this one. The head sticks, then turns: let go as the pink lines meet.";
  const end = "Let go at the long tone, when this bar turns red.";
  if (way === "back_off") return `Back off a little, so that the last pull ends on a turning bolt. ${end}`;
  if (way === "steadily") return `A few strokes to and fro measure this bolt's friction. ${end}`;
  if (phase === "Final") return `This is the bolt's own target. ${end}`;
  if (phase === "Check") return `Its neighbours have slackened this bolt. ${end}`;
  if (phase === "Torque" || phase === "Angle") return `${end} Change the bolts, below, has new ones.`;
  return end;
}

/** A mode only counts its bolts, so any will do there. */
function isOnWrongBolt({ screen: { wanted }, socket, head }) {
  const isJob = /^(Stage|Step|Probe|Final|Check)/.test(wanted.phase);
  return isJob && wanted.bolt !== socket.bolt && wanted.bolt < head.positions.length;
}

function whilePulling(view) {
  const { screen: { wanted }, cue, pulling } = view;
  if (!wanted) return hint(`Pulling ${pulling > 0 ? "clockwise" : "anticlockwise"}`, "Watch the display.");
  if (wanted.clockwise !== pulling) return hint(...LET_GO.wrong_way, { mood: "stop" });
  if (isOnWrongBolt(view)) {
    const why = `The wrench asks for bolt ${wanted.bolt + 1}, and cannot see which one it is on.`;
    return hint("Wrong bolt. Let go!", why, { mood: "stop" });
  }
  if (wanted.way === "to_mark") return hint("Watch the mark", purpose(wanted), { mood: "near" });
  if (cue === "near") return hint("Nearly there. Keep holding…", "Be ready to let go.", { mood: "near" });
  return hint("Keep holding…", "The beeps quicken as the stop comes nearer.");
}

function beforePull(view) {
  const { screen: { wanted }, past_mark_deg } = view;
  if (isOnWrongBolt(view)) {
    return hint(`Move to bolt ${wanted.bolt + 1}`, "Pick the ringed bolt under Bolts, or press N.");
  }
  const isLoose = view.forces_n[view.socket.bolt] < LOOSE_N;
  if (wanted.phase === "Audit" && wanted.way === "steadily" && wanted.tighten && isLoose) {
    const why = "Open Change the bolts, below, and choose “All new, at the manual's torque”.";
    return hint("An audit needs a tight bolt", why);
  }
  if (wanted.mark_first && !(past_mark_deg !== null && Math.abs(past_mark_deg) < AT_MARK_DEG)) {
    const why = "You will turn the head back to this mark after each reading.";
    return hint("Mark the head: press M", why, { control: "mark" });
  }
  const goal = {
    to_torque: ` to ${wanted.torque_nm.toFixed(1)} N·m`,
    to_mark: " to the mark",
    through_angle: " through the angle",
    until_free: " until the bolt is free",
  };
  const phase = wanted.phase ? `${wanted.phase}: hold` : "Hold";
  const [key, control] = wanted.clockwise > 0 ? ["→", "clockwise"] : ["←", "anticlockwise"];
  const todo = `${phase} ${key} to ${wanted.tighten ? "tighten" : "loosen"}${goal[wanted.way] ?? ""}`;
  if (wanted.way === "to_mark" && wanted.clockwise * past_mark_deg > -AT_MARK_DEG) {
    return hint(todo, "The wrench has felt no return yet. Pull until the head moves, then let go.", { control });
  }
  return hint(todo, purpose(wanted), { control });
}

/** The page's tester stands in for the reference. */
function whileCalibrating({ screen: { text, selected }, rig_nm }) {
  const [title, ...lines] = text.split(" | ");
  const ok = { control: "ok" };
  if (selected === "Weights on a lever") {
    return hint("Press ▼ for Torque tester", "This bench has a tester, and no weights.", { control: "down" });
  }
  if (selected === "Torque tester") return hint("Press OK", "The tester is under Apply a known torque, below.", ok);
  if (title === "The tester shows") return hint("Press OK for each digit", `It shows ${Math.abs(rig_nm)} N·m.`, ok);
  const step = title.match(/^\d+\/\d+ (anti)?clockwise/);
  if (!step) return null;
  const words = lines.join(" ");
  if (words.startsWith("Measuring")) return hint("Wait a moment", "The wrench takes a reading.");
  const load = words.match(/about ([\d.]+) N/);
  if (!load && /about|weights/i.test(words)) return null;
  const wanted_nm = load ? Number(load[1]) * (step[1] ? -1 : 1) : 0;
  if (wanted_nm === rig_nm) return hint("Press OK", "The tester is as this step needs it.", ok);
  return hint(wanted_nm ? `Apply ${wanted_nm} N·m` : "Take the torque off", "Open Apply a known torque, below.");
}

function inMenus({ screen: { text, selected }, faults, damage, socket }) {
  const [title] = text.split(" | ");
  const ok = { control: "ok" };
  if (title.startsWith("Evenbolt") && !text.includes("Resume job")) {
    if (selected === "Saved jobs") return hint("Press OK to open Saved jobs", "The examples wait there.", ok);
    if (selected === "New job") {
      const why = "Use the wrench's buttons or your arrow keys. The first bolt takes about a minute.";
      return hint("To try a bolt, press ▼ for Saved jobs", why, { control: "down" });
    }
  }
  if (selected === "First bolt") return hint("Press OK to take First bolt", "It is the shortest job.", ok);
  if (selected === "Start") return hint("Press OK to start", "The stand gets new bolts for this job.", ok);
  if (title === "Into yield?" && selected === "No") {
    return hint("Press OK to answer No", "The example bolts are ordinary ones, not stretch bolts.", ok);
  }
  if (selected === "Continue") return hint("Press OK to continue", "Or choose another option with ▲ and ▼.", ok);
  if (title.startsWith("Lift the wrench")) return hint("Press OK", "With no pull on it, this wrench hangs free.", ok);
  if (title.startsWith("Prepare")) return hint("Press OK", "The bolts will be oiled and finger-tight.", ok);
  if (title.startsWith("Job done")) {
    const why = "Switch on True clamp forces (key T). For the record, run “evenbolt sync” in another terminal.";
    return hint("Done. How close did it come?", why, { mood: "done", ...ok });
  }
  if (/\| (STOP|Syncing)/.test(text)) return hint("Wait a moment", "The next step is coming.");
  if (title === "Wait" && !selected) return hint("Wait", "The job asks for a pause here. OK can cut it short.");
  const injected = faults.length ? `Injected: ${faults.join(", ")}. ` : "";
  const ruined = damage[socket.bolt] ? "For a new bolt, open Change the bolts, below. " : "";
  if (!text) return hint("Nothing to read on the display", `${injected}If it stays so, switch the power off and on.`);
  if (/OK (next|more)/.test(text)) return hint("Read the display, then press OK", `${injected}${ruined}Esc goes back.`, ok);
  return hint("Follow the display", `${injected}${ruined}▲ and ▼ choose, OK takes the choice, and Esc goes back.`);
}

export function hintFor(view) {
  const idle = { mood: "idle" };
  if (!view) {
    return hint("The virtual wrench has stopped", "Run “evenbolt sim” again, and open the address that it prints.", idle);
  }
  if (view.power === "off") return hint("The power is off", "Switch it on at the top. A job resumes at the same bolt.", idle);
  if (view.power === "asleep") return hint("The wrench is asleep", "Press OK to wake it.", { ...idle, control: "ok" });
  if (view.cue in LET_GO) return hint(...LET_GO[view.cue], { mood: "stop" });
  if (view.pulling) return whilePulling(view);
  return view.screen.wanted ? beforePull(view) : (whileCalibrating(view) ?? inMenus(view));
}
