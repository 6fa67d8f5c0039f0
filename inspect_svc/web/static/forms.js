// Small helps for forms. The station screen has its own script.
"use strict";

// A field hides its form's property of the same name: with a field "action", form.action is that field.
// So every script reads a form, or an element that may be one, through this.
function own(element, name) {
  const found = Reflect.get(Object.getPrototypeOf(element), name, element);
  return typeof found === "function" ? found.bind(element) : found;
}

const send = (url, form) => fetch(url, { method: "POST", body: new FormData(form), headers: { "X-Requested-With": "fetch" } });

// Back loads a page anew, and the browser puts back what was typed. It must be the same form to the server too:
// one that it may have saved already, and that saw the records as they were then.
const editing = document.querySelector("[name=_was]:not([value='{}'])");
const marks = document.querySelectorAll(editing ? "[name=_form], [name=_seen], [name=_was]" : "[name=_form]");
function keepMarks() {
  // The answer to a POST is reloaded by sending it again, marks and all. A new state would make that a blank form.
  if (document.querySelector("[data-posted]")) return;
  history.replaceState(Object.fromEntries([...marks].map((mark) => [mark.name, mark.value])), "");
}
if (performance.getEntriesByType("navigation")[0]?.type === "back_forward") {
  for (const mark of marks) mark.value = history.state?.[mark.name] ?? mark.value;
}
keepMarks();

// Live previews: the part form's limits, and a trace file's first rows.
for (const source of document.querySelectorAll("[data-preview]")) {
  const form = own(source, "closest")("form");
  const { preview, into: target } = own(source, "dataset");
  let timer, latest;
  const refresh = async () => {
    const mine = (latest = send(preview, form));
    const reply = await mine.catch(() => null);
    const into = document.getElementById(target);
    if (mine !== latest) return;
    if (!reply) return into.replaceChildren("The server did not answer, so there is no preview.");
    const focused = into.contains(document.activeElement) && document.activeElement.name;
    if (reply.ok) into.innerHTML = await reply.text();
    else into.textContent = (await reply.json()).error.message;
    if (focused) document.getElementsByName(focused)[0]?.focus();
  };
  own(source, "addEventListener")("input", () => {
    clearTimeout(timer);
    timer = setTimeout(refresh, 200);
  });
  if (source === form) refresh();
  else {
    const bears = (control) => control.name === "sheet" || ("followsForm" in own(source, "dataset") && control !== source);
    own(form, "addEventListener")("change", (event) => source.value && bears(event.target) && refresh());
  }
}

// A reloaded page would forget the chosen file, so these forms show a refusal in place.
for (const form of document.querySelectorAll("[data-keep-file]")) {
  own(form, "addEventListener")("submit", async (event) => {
    event.preventDefault();
    const problem = own(form, "querySelector")("[data-problem]");
    event.submitter.disabled = true;
    try {
      const reply = await send(own(form, "action"), form);
      if (reply.ok) return location.assign((await reply.json()).go);
      const { error, values = {} } = await reply.json();
      problem.textContent = error.message;
      // A stale form takes the changes that the message tells of.
      for (const control of own(form, "elements")) {
        if (!Object.hasOwn(values, control.name)) continue;
        if (control.type === "checkbox") control.checked = values[control.name] === "true";
        else if (control.type !== "hidden" || control.name.startsWith("_")) control.value = values[control.name];
      }
      keepMarks();
    } catch {
      problem.textContent = "The server did not answer, or the file is too large. Send it again: it is saved only once.";
    }
    event.submitter.disabled = problem.hidden = false;
    problem.scrollIntoView({ block: "center" });
  });
}

// The browser words its own checks in its own language. The server makes the same checks, in the page's.
if (!navigator.language.startsWith(document.documentElement.lang)) {
  for (const form of document.forms) own(form, "setAttribute")("novalidate", "");
}

// Scanners and keyboard-wedge gauges end with Enter, which should reach the next empty field.
for (const form of document.querySelectorAll("[data-enter-advances]")) {
  const firstEmpty = () => [...own(form, "querySelectorAll")("input[required]")].find((input) => !input.value);
  firstEmpty()?.focus();
  own(form, "addEventListener")("keydown", (event) => {
    if (event.key === "Enter" && own(event.target, "matches")("input") && firstEmpty()) {
      event.preventDefault();
      firstEmpty().focus();
    }
  });
}

// The sign-in keypad types into the field that was touched last. Deleting goes back from the PIN into the badge.
const [badge, pin] = ["badge", "pin"].map((id) => document.getElementById(id));
for (const key of document.querySelectorAll("[data-key]")) {
  key.addEventListener("mousedown", (event) => event.preventDefault());
  key.addEventListener("click", () => {
    const typed = key.dataset.key;
    const inBadge = document.activeElement === badge || !badge.value || (typed === "⌫" && !pin.value);
    const input = inBadge ? badge : pin;
    if (typed === "↵") return inBadge && badge.value ? pin.focus() : own(key.form, "requestSubmit")();
    input.focus();
    input.value = typed === "⌫" ? input.value.slice(0, -1) : input.value + typed;
  });
}
for (const button of document.querySelectorAll("[data-tick]")) {
  button.addEventListener("click", () => own(button.form, "querySelectorAll")(button.dataset.tick).forEach((box) => (box.checked = true)));
}

for (const button of document.querySelectorAll("[data-back]")) button.addEventListener("click", () => history.back());

// A second click must not open a second lot or record a second audit.
for (const form of document.querySelectorAll("form[method=post]:not([data-keep-file])")) {
  let sentAt = 0;
  own(form, "addEventListener")("submit", (event) => {
    if (Date.now() - sentAt < 1500) event.preventDefault();
    sentAt = Date.now();
  });
}

// The part form shows only what the chosen kind of gear has, and whatever is filled in.
for (const block of document.querySelectorAll("[data-feature]")) {
  const kind = block.querySelector('select[name$=".gear.kind"]');
  const isFilled = (input) => (input.type === "checkbox" ? input.checked : !["", "0", "false"].includes(input.value));
  const refresh = () => {
    for (const row of block.querySelectorAll("[data-kinds]")) {
      row.hidden = !row.dataset.kinds.split(" ").includes(kind.value) && ![...row.querySelectorAll("input")].some(isFilled);
    }
  };
  kind.addEventListener("change", refresh);
  refresh();
}
