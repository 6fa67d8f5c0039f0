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

  // In a field for a reason or a defect, keys that come quicker than any finger are a scan too.
  const SCANNER_PAUSE = 50; // ms
  let burst = "";
  let burstAt = 0;
  function scanInText(event) {
    const field = event.target;
    if (!field.matches("[name=other], [name=reason], [name=note]")) return;
    if (event.timeStamp - burstAt > SCANNER_PAUSE) burst = "";
    burstAt = event.timeStamp;
    if (event.key.length === 1 && !event.repeat) burst += event.key;
    if (event.key !== "Enter" || burst.length < 2) return;
    event.preventDefault();
    event.stopPropagation();
    field.value = field.value.replace(burst, "");
    scan(burst);
    burst = "";
  }
  document.addEventListener("keydown", scanInText, { capture: true });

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
