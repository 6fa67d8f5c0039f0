// The wall display refreshes itself, and says so plainly when it cannot.
"use strict";
setInterval(async () => {
  let fresh;
  try {
    const reply = await fetch(location.href, { headers: { "X-Requested-With": "fetch" }, signal: AbortSignal.timeout(8000) });
    fresh = reply.ok && new DOMParser().parseFromString(await reply.text(), "text/html").querySelector("main");
  } catch {
    fresh = null;
  }
  if (fresh) document.querySelector("main").replaceWith(fresh);
  document.getElementById("stale").hidden = Boolean(fresh);
}, 10_000);
