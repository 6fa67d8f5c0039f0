// Keys on the screen, for stations that have no keyboard. They come up when a field is touched.
"use strict";

{
  const NUMBERS = ["789⌫", "456-", "123↵", "0.✕"];
  const LETTERS = ["1234567890⌫", "QWERTYUIOP-", "ASDFGHJKLÑ/", "ZXCVBNM.␣↵✕"];
  const NAMES = { "⌫": "Delete", "↵": "Enter", "✕": "Hide the keys", "␣": "Space" };
  const FIELDS = "input:is(:not([type]), [type=text]), textarea";
  const pad = Object.assign(document.createElement("div"), { id: "keys", hidden: true });
  document.body.append(pad);

  const field = () => (document.activeElement.matches(FIELDS) ? document.activeElement : null);

  function hide() {
    pad.hidden = true;
    delete document.body.dataset.keys;
  }

  function keyButton(key) {
    const button = Object.assign(document.createElement("button"), { textContent: key, type: "button", tabIndex: -1 });
    if (NAMES[key]) button.ariaLabel = NAMES[key];
    return button;
  }

  function show() {
    const numeric = ["decimal", "numeric"].includes(field().inputMode);
    const rows = (numeric ? NUMBERS : LETTERS).map((keys) => {
      const row = document.createElement("div");
      row.append(...[...keys].map(keyButton));
      return row;
    });
    pad.replaceChildren(...rows);
    pad.hidden = false;
    document.body.dataset.keys = numeric ? "numbers" : "letters";
    field().scrollIntoView({ block: "nearest" });
  }

  // On to the next field; from the last one, a form of the station screen is sent.
  function enter(input) {
    const fields = [...own(input.form, "querySelectorAll")(`${FIELDS}, [type=password]`)];
    const next = fields[fields.indexOf(input) + 1];
    if (next) return next.focus();
    hide();
    if (document.body.matches(".screen, .measure") && input.id !== "other") own(input.form, "requestSubmit")();
  }

  function press(key, input) {
    if (key === "✕") return hide();
    if (key === "↵") return enter(input);
    const { selectionStart: start, selectionEnd: end } = input;
    if (key === "⌫") input.setRangeText("", start === end ? Math.max(0, start - 1) : start, end, "end");
    else input.setRangeText(key === "␣" ? " " : key, start, end, "end");
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }

  // The field keeps its focus while a key is pressed.
  pad.addEventListener("mousedown", (event) => event.preventDefault());
  pad.addEventListener("click", (event) => event.target.matches("button") && field() && press(event.target.textContent, field()));
  document.addEventListener("click", (event) => {
    if (event.composedPath().includes(pad)) return;
    if (own(event.target, "matches")("[data-key]")) return hide();
    // A change of keys can move the page under the finger, so the focus says where it landed.
    if (field() && (!pad.hidden || own(event.target, "matches")(FIELDS))) show();
    else hide();
  });
  document.addEventListener("focusin", () => !pad.hidden && (field() ? show() : document.activeElement.type === "password" && hide()));
  // Someone has a real keyboard, or a scanner.
  document.addEventListener("keydown", hide);
}
