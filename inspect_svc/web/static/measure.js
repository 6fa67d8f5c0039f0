// The page that measures further characteristics: follows a cabled gauge, and sends the press of its button.
"use strict";
{
  const form = document.getElementById("step");

  async function follow() {
    for (;;) {
      const url = `${form.dataset.reading}&gauge=${encodeURIComponent(form.elements.gauge.value)}`;
      const reply = await fetch(url, { headers: { "X-Requested-With": "fetch" } }).catch(() => null);
      const state = reply?.ok ? await reply.json() : { live: "" };
      document.getElementById("live").textContent = state.live;
      if (state.pressed) {
        form.elements.reading.value = state.pressed;
        form.elements.value.value = "";
        return form.requestSubmit();
      }
      await new Promise((resume) => setTimeout(resume, 200));
    }
  }
  if (form?.dataset.reading) follow();

  // Enter in the field beside Bad must not press Good.
  const other = document.getElementById("other");
  other?.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    if (other.value.trim()) document.getElementById("bad").click();
  });
}
