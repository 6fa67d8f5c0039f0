// On a station's pages other than its screen: takes a scan wherever no field has the keys, and locks on time.
"use strict";
{
  const { url, csrf, noReply } = document.getElementById("station").dataset;
  const headers = { "X-CSRFToken": csrf, "X-Requested-With": "fetch" };
  const LONGEST_PAUSE = 1000; // ms between a scanner's keys
  let typed = "";
  let typedAt = 0;

  async function scan(text) {
    const problem = document.querySelector("[data-problem]");
    try {
      const body = new URLSearchParams({ action: "scan", text, elsewhere: true });
      const reply = await fetch(`${url}/touch`, { method: "POST", body, headers, signal: AbortSignal.timeout(8000) });
      if (reply.ok) return location.assign((await reply.json()).go);
      if (reply.status === 401) return location.assign(url);
      problem.textContent = (await reply.json()).error.message;
    } catch {
      problem.textContent = noReply;
    }
    problem.hidden = false;
    problem.scrollIntoView({ block: "nearest" });
  }

  document.addEventListener("keydown", (event) => {
    if (event.target.matches("input:not([type=checkbox]), textarea, select") || event.ctrlKey || event.metaKey) return;
    if (event.timeStamp - typedAt > LONGEST_PAUSE) typed = "";
    if (event.key === "Enter" && typed) {
      event.preventDefault();
      scan(typed);
      typed = "";
    } else if (event.key.length === 1 && (typed || event.key !== " ")) {
      event.preventDefault();
      typed += event.key;
      typedAt = event.timeStamp;
    }
  });

  setInterval(async () => {
    const reply = await fetch(`${url}/alive`, { headers }).catch(() => null);
    if (reply?.status === 401) location.assign(url);
  }, 5000);
}
