// The station screen. The server words everything; this shows it and passes on touches and keys.
"use strict";

const $ = (id) => document.getElementById(id);
const page = $("screen").dataset;
const scan = own($("scan"), "elements").text;
const dial = $("dial");
const firstReading = dial && own(dial, "elements")[0];
let version = -1;
let lastResult;
let latest; // the server's last state, or none while it cannot be reached
let subject;
let hasNext = false;
let isLeaving = false;
let refusal = { text: "", until: 0 };

function make(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// Scanning a badge signs the last operator out. A reload would then overtake the sign-in page, and lose the badge.
const reload = () => setTimeout(() => location.reload(), isLeaving ? 8000 : 0);

// Gives the server's answer, with `error` if it refused and `lost` if there was none.
async function post(path, values) {
  const headers = { "X-CSRFToken": page.csrf, "X-Requested-With": "fetch" };
  const options = { method: "POST", body: new URLSearchParams(values), headers, signal: AbortSignal.timeout(8000) };
  try {
    const reply = await fetch(`${page.url}/${path}`, options);
    // The operator has signed out, or this is an earlier operator's page.
    if ([400, 401].includes(reply.status)) reload();
    return await reply.json();
  } catch {
    return { lost: true };
  }
}

function refuse(text) {
  refusal = { text, until: Date.now() + 8000 };
  if (latest) showNotices(latest.notices);
}

async function touch(values) {
  // A second tap, or a pedal's bounce, would say that a gear which is still mounted is the next one.
  const repeated = JSON.stringify(values) === touch.last && performance.now() - touch.at < 500;
  if (repeated && ["next", "yes", "mark"].includes(values.action)) return;
  Object.assign(touch, { last: JSON.stringify(values), at: performance.now() });
  const answer = await post("touch", values);
  refuse(answer.lost ? page.noReply : (answer.error?.message ?? ""));
  if (answer.go && answer.go !== page.url) {
    isLeaving = true;
    location.assign(answer.go);
  }
  return answer;
}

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
  $("todo").textContent = panel.todo ?? "";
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

// The dial readings in the form. Their id becomes their record's, so sending them again saves nothing more.
// From the first key until they are saved, `panel` stands in place of the last gear's verdict.
let entry;

function beginEntry() {
  if (!entry && latest?.panel.id) post("touch", { action: "typing", shown: latest.panel.id });
  entry ??= { id: newId() };
  entry.panel = { tone: "idle", word: page.entering, lines: [] };
  showState();
}

function newId() {
  return [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

function endEntry() {
  entry = undefined;
  own(dial, "reset")();
  showState();
}

async function sendEntry() {
  if (!entry) beginEntry();
  const sent = entry;
  const values = { ...Object.fromEntries(new FormData(dial)), id: sent.id, job: latest?.subject ?? "" };
  let answer = await post("dial", values);
  if (answer.ask) {
    const typed = [...own(dial, "querySelectorAll")("label")].map((label) => `${label.textContent.trim()} ${label.control.value}`);
    if (!(await isConfirmed(answer.ask, typed.join("; ")))) return;
    answer = await post("dial", { ...values, confirmed: true });
  }
  if (answer.taken) {
    // Emptied, so that a second tap does not save the same gear again.
    sent.id = newId();
    own(dial, "reset")();
  }
  const why = answer.taken ?? answer.error?.message;
  if (answer.lost) sent.panel = { tone: "fault", word: page.unknown, lines: [page.resend] };
  else if (why) sent.panel = { tone: "fault", word: page.notSaved, lines: [why] };
  else if (entry === sent) return endEntry();
  showState();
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

function showNotices(notices) {
  const refused = Date.now() < refusal.until && refusal.text ? [make("p", refusal.text, "fail")] : [];
  $("notices").replaceChildren(...refused, ...notices.map((text) => make("p", text)));
}

function showStrip(strip, text) {
  strip.hidden = !text;
  strip.firstElementChild.textContent = text ?? "";
}

function showState() {
  if (!latest) return;
  // Only the verdict that was up before the entry is hidden: a station that cannot take a gear must say so.
  const hides = entry && (entry.panel.tone === "fault" || latest.panel.id || latest.panel.tone === "idle");
  showPanel(hides ? entry.panel : latest.panel);
}

function show(state) {
  // Readings that were typed for one job, or for a redo, are not the next piece's.
  if (entry && subject !== undefined && state.subject !== subject) endEntry();
  [latest, subject] = [state, state.subject];
  showState();
  showStrip($("redo"), state.redo);
  showStrip($("watching"), state.watching);
  $("watching").lastElementChild.hidden = !state.may_take_over;
  document.body.classList.toggle("watching", Boolean(state.watching));
  $("answers").hidden = state.phase !== "asking";
  $("check").hidden = !state.check_due;
  $("job").textContent = state.job || $("job").dataset.empty;
  $("prompt").textContent = state.prompt;
  $("measure").hidden = !state.has_further;
  $("outbox").textContent = state.outbox ?? "";
  $("progress").hidden = state.phase !== "rolling";
  $("progress").value = state.fraction;
  showNotices(state.notices);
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
      // The bench waits while another page is open, and a restarted server has forgotten who is here.
      if (version < 0 && (await post("touch", { action: "attend" })).lost) throw new Error("no reply");
      const options = { headers, signal: AbortSignal.timeout(4000) };
      const reply = await fetch(`${page.url}/state?after=${version}`, options);
      if ([401, 403, 409].includes(reply.status)) return reload();
      if (reply.status === 429) why = (await reply.json()).error.message;
      if (!reply.ok) throw new Error(reply.statusText);
      show(await reply.json());
    } catch {
      latest = undefined;
      $("answers").hidden = true;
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
  if (event.target.matches("input, dialog *") || (dial && own(dial, "inert")) || event.ctrlKey || event.altKey || event.metaKey) return;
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

// A scanner types into the dial's fields too. Digits alone may be a badge or a lot, so the server is asked first.
async function scanAtDial(event) {
  const field = event.target;
  const text = field.matches("input") && field.value.trim();
  if (event.key !== "Enter" || !text) return;
  const isAlone = [...own(dial, "elements")].every((other) => other === field || !other.value);
  const isNumber = /^[-+−]?\s*[\d.,]{1,19}\s*(mm|in)?$/i.test(text);
  if (isNumber && !/^0*[1-9]\d{2,}$/.test(text) && (hasNext || !isAlone)) return;
  event.preventDefault();
  event.stopPropagation();
  // A PIN may follow at once, and must not be shown.
  field.value = "";
  own(dial, "setAttribute")("inert", "");
  const answer = await touch({ action: "scan", text });
  if (answer.go && answer.go !== page.url) return;
  own(dial, "removeAttribute")("inert");
  field.focus();
  if (!answer.go && !isAlone) field.value = text;
  if (answer.error?.code === "not_found") refuse(page.neither);
  if (isAlone) endEntry();
}
for (const field of dial ? own(dial, "elements") : []) field.addEventListener("keydown", scanAtDial);

async function sendDial(event) {
  event.preventDefault();
  if (own(dial, "ariaBusy") === "true") return;
  own(dial, "setAttribute")("aria-busy", "true");
  await sendEntry();
  own(dial, "setAttribute")("aria-busy", "false");
  firstReading.focus();
}
if (dial) {
  own(dial, "addEventListener")("submit", sendDial);
  own(dial, "addEventListener")("input", beginEntry);
}

// A pedal's Enter must not open the list again.
$("all-cavities").addEventListener("close", () => document.activeElement.blur());

$("sound").ariaPressed = localStorage.sound ?? "false";
$("sound").addEventListener("click", (event) => {
  $("sound").ariaPressed = localStorage.sound = String(localStorage.sound !== "true");
  beep("pass");
  if (event.detail) $("sound").blur();
});

follow();
