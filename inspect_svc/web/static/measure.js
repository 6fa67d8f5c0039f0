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

  // A plain post that is lost would end on the browser's own error page. This stays, and saves once if sent again.
  async function sendValue(event) {
    event.preventDefault();
    if (own(form, "ariaBusy") === "true") return;
    own(form, "setAttribute")("aria-busy", "true");
    const body = new URLSearchParams(new FormData(form, event.submitter));
    const options = { method: "POST", body, signal: AbortSignal.timeout(8000) };
    const reply = await fetch(own(form, "action"), options).catch(() => null);
    if (reply?.redirected) return location.assign(reply.url);
    if (reply) {
      // Nothing was saved: the page has a question or a refusal to show.
      const { name, value } = event.submitter ?? {};
      if (name) own(form, "append")(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
      return own(form, "submit")();
    }
    own(form, "setAttribute")("aria-busy", "false");
    document.querySelector(".result")?.remove();
    const problem = document.querySelector("[data-problem]");
    problem.textContent = document.getElementById("station").dataset.noReply;
    problem.hidden = false;
  }
  if (form) own(form, "addEventListener")("submit", sendValue);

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
