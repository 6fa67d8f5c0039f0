// The page that measures further characteristics: follows a cabled gauge, and sends the press of its button.
"use strict";
{
  const form = document.getElementById("step");

  async function follow() {
    const fields = own(form, "elements");
    for (;;) {
      const url = `${own(form, "dataset").reading}&gauge=${encodeURIComponent(fields.gauge.value)}`;
      const reply = await fetch(url, { headers: { "X-Requested-With": "fetch" } }).catch(() => null);
      const state = reply?.ok ? await reply.json() : { live: "" };
      document.getElementById("live").textContent = state.live;
      if (state.pressed) {
        fields.reading.value = state.pressed;
        fields.value.value = "";
        return own(form, "requestSubmit")();
      }
      await new Promise((resume) => setTimeout(resume, 200));
    }
  }
  if (form && own(form, "dataset").reading) follow();

  // A pedal that bounces must not take the gauge's reading for this piece too.
  const shownAt = performance.now();
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.target.value && performance.now() - shownAt < 600) event.preventDefault();
  });

  // Enter in the field beside Bad must not press Good.
  const other = document.getElementById("other");
  other?.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    if (other.value.trim()) document.getElementById("bad").click();
  });
}
