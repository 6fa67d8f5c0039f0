// The station screen. The server words everything; this shows it and passes on touches and keys.
"use strict";

const $ = (id) => document.getElementById(id);
const page = $("screen").dataset;
const scan = own($("scan"), "elements").text;
const dial = $("dial");
const firstReading = dial && own(dial, "elements")[0];
let version = -1;
let lastResult;
let hasNext = false;
let refusal = { text: "", until: 0 };

function make(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

async function post(path, values) {
  const headers = { "X-CSRFToken": page.csrf, "X-Requested-With": "fetch" };
  try {
    const reply = await fetch(`${page.url}/${path}`, { method: "POST", body: new URLSearchParams(values), headers });
    const answer = await reply.json();
    if (answer.go) location.assign(answer.go);
    refusal = { text: answer.error?.message ?? "", until: Date.now() + 8000 };
    if (refusal.text) $("notices").prepend(make("p", refusal.text, "fail"));
    return reply.ok ? answer : null;
  } catch {
    return null;
  }
}

const touch = (values) => post("touch", values);

function beep(tone) {
  const notes = { pass: [880], fail: [220, 220, 220], invalid: [520, 390] }[tone];
  if (!notes || localStorage.sound !== "true") return;
  const audio = (beep.audio ??= new AudioContext());
  notes.forEach((pitch, index) => {
    const note = new OscillatorNode(audio, { frequency: pitch, type: "triangle" });
    note.connect(audio.destination);
    note.start(audio.currentTime + 0.22 * index);
    note.stop(audio.currentTime + 0.22 * index + 0.16);
  });
}

function showPanel(panel) {
  const shown = JSON.stringify(panel);
  if (shown === showPanel.shown) return;
  showPanel.shown = shown;
  $("panel").className = panel.tone + (panel.word.length > 5 ? " long" : "");
  $("word").textContent = panel.word;
  $("lines").replaceChildren(...panel.lines.map((line) => make("p", line)));
  $("answers").hidden = panel.tone !== "ask";
  $("about").textContent = panel.about ?? "";
  if (panel.id && panel.id !== lastResult && version >= 0) beep(panel.sound);
  lastResult = panel.id ?? lastResult;
}

const CAVITIES_IN_A_ROW = 10;

function cavityButton(cavity, chosen) {
  const button = make("button", cavity);
  Object.assign(button.dataset, { action: "cavity", cavity });
  button.ariaPressed = String(cavity === chosen);
  return button;
}

// A large mold shows the cavities near the chosen one, and the rest behind a button.
function showCavities(all, chosen) {
  if (showCavities.shown === `${all} ${chosen}`) return;
  showCavities.shown = `${all} ${chosen}`;
  const row = $("cavities");
  const count = all.length;
  if (count < 2) return row.replaceChildren();
  const fit = count > CAVITIES_IN_A_ROW + 2 ? CAVITIES_IN_A_ROW - 2 : count;
  const first = Math.max(0, Math.min(count - fit, all.indexOf(chosen) - Math.floor(fit / 2)));
  const near = all.slice(first, first + fit).map((cavity) => cavityButton(cavity, chosen));
  row.replaceChildren(make("span", row.dataset.label), ...near);
  if (fit === count) return;
  const more = make("button", row.dataset.all, "more");
  more.addEventListener("click", () => $("all-cavities").showModal());
  row.append(more);
  $("all-cavities").querySelector("div").replaceChildren(...all.map((cavity) => cavityButton(cavity, chosen)));
}

function isConfirmed(question, entry) {
  const dialog = $("query");
  dialog.querySelector("p").textContent = question;
  dialog.querySelector("strong").textContent = entry;
  dialog.returnValue = "no";
  dialog.showModal();
  return new Promise((answer) => dialog.addEventListener("close", () => answer(dialog.returnValue === "yes"), { once: true }));
}

// Whether the form's values were taken. The server may first ask whether they are meant.
// Readings whose reply was lost stay in the form, and sending them again must not make a second piece.
// Typing makes it a new entry, since the next gear may well read the same.
let entryId;
if (dial) own(dial, "addEventListener")("input", () => (entryId = undefined));

async function enter(path, form) {
  entryId ??= [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const values = { ...Object.fromEntries(new FormData(form)), _form: entryId };
  let answer = await post(path, values);
  if (answer?.ask) {
    const typed = [...own(form, "querySelectorAll")("label")].map((label) => `${label.textContent.trim()} ${label.control.value}`);
    answer = (await isConfirmed(answer.ask, typed.join("; "))) && (await post(path, { ...values, confirmed: true }));
  }
  if (answer) entryId = undefined;
  return Boolean(answer);
}

function showChart(chart, reading) {
  $("trace").setAttribute("points", chart?.points ?? "");
  [$("upper").textContent, $("lower").textContent] = chart?.labels ?? ["", ""];
  $("limits").setAttribute("visibility", chart?.radius_lines ? "visible" : "hidden");
  for (const name of ["total", "tooth"]) {
    const box = chart?.boxes[name] ?? { width: 0 };
    for (const [key, value] of Object.entries(box)) $(name).setAttribute(key, value);
  }
  $("reading").textContent = reading;
}

function show(state) {
  showPanel(state.panel);
  $("job").textContent = state.job || $("job").dataset.empty;
  $("operator").textContent = state.operator;
  $("prompt").textContent = state.prompt;
  $("measure").hidden = !state.has_further;
  $("outbox").textContent = state.outbox ?? "";
  $("progress").hidden = state.phase !== "rolling";
  $("progress").value = state.fraction;
  const refused = Date.now() < refusal.until && refusal.text ? [make("p", refusal.text, "fail")] : [];
  $("notices").replaceChildren(...refused, ...state.notices.map((text) => make("p", text)));
  const marks = { pass: "✓", fail: "✕", invalid: "!" };
  $("recent").replaceChildren(...state.recent.map((each) => make("li", `${marks[each.tone]} ${each.text}`, each.tone)));
  showCavities(state.cavities, state.cavity);
  for (const label of document.querySelectorAll("[data-units]")) label.textContent = state.units && `(${state.units})`;
  if ($("chart")) showChart(state.chart, state.reading);
  document.body.dataset.phase = state.phase;
  $("run").hidden = !state.run_url;
  $("run").href = state.run_url ?? "";
  // The check ends on its summary, once the last gear's verdict has been seen.
  if (state.shot_done && hasNext) setTimeout(() => $("run").href.endsWith(state.run_url) && !hasNext && location.assign(state.run_url), 1200);
  hasNext = state.has_next;
  version = state.version;
}

async function follow() {
  // The server keeps a seat for each screen, through reloads.
  sessionStorage.screen ??= Math.random().toString(36).slice(2);
  const headers = { "X-Requested-With": "fetch", "X-Gearqc-Screen": sessionStorage.screen };
  for (;;) {
    let why = page.reconnecting;
    try {
      const options = { headers, signal: AbortSignal.timeout(4000) };
      const reply = await fetch(`${page.url}/state?after=${version}`, options);
      if ([401, 403, 409].includes(reply.status)) return location.reload();
      if (reply.status === 429) why = (await reply.json()).error.message;
      if (!reply.ok) throw new Error(reply.statusText);
      const state = await reply.json();
      // A restarted server has forgotten who is here.
      if (version < 0) await touch({ action: "attend" });
      show(state);
    } catch {
      showPanel({ tone: "fault", word: page.noServer, lines: [why] });
      $("prompt").textContent = "";
      $("progress").hidden = true;
      if ($("chart")) showChart(null, "");
      version = -1;
      await new Promise((resume) => setTimeout(resume, why === page.reconnecting ? 500 : 10000));
    }
  }
}

document.addEventListener("click", (event) => {
  const button = own(event.target, "closest")("[data-action]");
  if (!button) return;
  touch({ ...button.dataset });
  // A pedal sends Enter, which must not press this button again.
  if (event.detail) button.blur();
});

document.addEventListener("keydown", (event) => {
  if (event.key === "F2") return touch({ action: "mark" });
  if (event.target.matches("input, dialog *") || event.ctrlKey || event.altKey || event.metaKey) return;
  if (event.key === "Enter" || event.key === " ") {
    if (event.target === document.body) touch({ action: "next" });
  } else if (event.key.length === 1) {
    scan.focus();
  }
});

own($("scan"), "addEventListener")("submit", (event) => {
  event.preventDefault();
  touch(scan.value.trim() ? { action: "scan", text: scan.value } : { action: "next" });
  scan.value = "";
  scan.blur();
  firstReading?.focus();
});

// A scanner types into the dial's first field too. What cannot be a reading there is a scan.
firstReading?.addEventListener("keydown", (event) => {
  const text = event.target.value.trim();
  if (event.key !== "Enter" || !text || (hasNext && /^[-+−]?\s*[\d.,]{1,19}\s*(mm|in)?$/i.test(text))) return;
  event.preventDefault();
  event.stopPropagation();
  event.target.value = "";
  touch({ action: "scan", text });
});

async function sendDial(event) {
  event.preventDefault();
  if (own(dial, "ariaBusy") === "true") return;
  own(dial, "setAttribute")("aria-busy", "true");
  if (await enter("dial", dial)) own(dial, "reset")();
  own(dial, "setAttribute")("aria-busy", "false");
  firstReading.focus();
}
if (dial) own(dial, "addEventListener")("submit", sendDial);

// A pedal's Enter must not open the list again.
$("all-cavities").addEventListener("close", () => document.activeElement.blur());

$("sound").ariaPressed = localStorage.sound ?? "false";
$("sound").addEventListener("click", (event) => {
  $("sound").ariaPressed = localStorage.sound = String(localStorage.sound !== "true");
  beep("pass");
  if (event.detail) $("sound").blur();
});

follow();
