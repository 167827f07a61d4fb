// Under `ratefiling watch`: brings the page up to date where it stands, and marks what moved.
"use strict";

(async () => {
  const STARTING = "starting"; // the server's stamp until it has read the filing
  const STOPPED = "“ratefiling watch” has stopped or is not answering, so this page may be out of date. Start it again, and the page will follow.";
  const scrolling = () => [...document.querySelectorAll("main .scroll")];
  const watching = () => document.getElementById("watching");
  const isPlain = (page) => page.querySelector("nav") && !page.querySelector("main #trace, main #results");

  // The links to each figure, which may be printed several times and in several styles.
  function figures() {
    const found = new Map();
    for (const link of document.querySelectorAll("main a[data-value]")) {
      found.set(link.href, [...(found.get(link.href) ?? []), link]);
    }
    return found;
  }

  function markIfMoved(link, old) {
    if (old?.dataset.value === link.dataset.value) return;
    link.classList.add("moved");
    if (!old) link.title = "New";
    else if (old.textContent !== link.textContent) link.title = `Was ${old.textContent}`;
    else link.title = `Moved by less than is printed, from ${old.dataset.value} to ${link.dataset.value}`;
  }

  // A page may come twice for one save: early, and when the whole filing is ready. Both times,
  // its figures are compared with those from before the save.
  let beforeEarly = null;

  function takeIn(fresh) {
    const before = beforeEarly ?? figures();
    beforeEarly = watching().querySelector(".early") ? before : null;
    const places = scrolling().map((each) => [each.scrollLeft, each.scrollTop]);
    const [x, y] = [scrollX, scrollY];
    for (const part of ["main", "nav ul", ".masthead"]) {
      document.querySelector(part).replaceWith(fresh.querySelector(part));
    }
    document.title = fresh.title;
    for (const [address, links] of figures()) {
      const old = before.get(address) ?? [];
      links.forEach((link, n) => markIfMoved(link, old[n] ?? old[0]));
    }
    document.dispatchEvent(new Event("figures-changed"));
    scrolling().forEach((each, n) => places[n] && each.scrollTo(...places[n]));
    scrollTo(x, y);
  }

  // The list of warnings stays as the reader left it, but opens to show one that is new.
  function takeNotices(fresh) {
    const lines = (page) => [...page.querySelectorAll("#watching li")].map((each) => each.textContent);
    const known = new Set(lines(document));
    const warnings = fresh.querySelector("#watching details");
    if (warnings) warnings.open = watching().querySelector("details")?.open || lines(fresh).some((each) => !known.has(each));
    const notices = fresh.getElementById("watching");
    watching().dataset.stamp = notices.dataset.stamp;
    watching().replaceChildren(...notices.children);
  }

  function sayStopped() {
    if (watching().querySelector(".stopped")) return;
    const notice = Object.assign(document.createElement("p"), { className: "stopped", textContent: STOPPED });
    notice.setAttribute("role", "alert");
    watching().prepend(notice);
    watching().dataset.stamp = ""; // so that the server's first answer brings the page up to date
  }

  // The style sheet keeps the trace panel and the list of chapters clear of the notices.
  new ResizeObserver(() => {
    document.documentElement.style.setProperty("--notices", `${watching().offsetHeight}px`);
  }).observe(watching());
  if (location.search === "?gone") history.replaceState(null, "", location.pathname);

  for (;;) {
    try {
      const { state, stamp } = watching().dataset;
      const latest = await (await fetch(`${state}?${stamp}`)).text();
      if (latest === stamp) continue;
      if (latest === STARTING) {
        watching().dataset.stamp = STARTING;
        continue;
      }
      const answer = await fetch(location.href);
      if (answer.redirected) return location.replace(answer.url);
      const fresh = new DOMParser().parseFromString(await answer.text(), "text/html");
      if (!fresh.getElementById("watching")) throw new Error("Another program has the port.");
      if (!(isPlain(document) && isPlain(fresh))) return location.reload();
      const hasFaults = fresh.querySelector("#watching .faults");
      takeNotices(fresh);
      if (!hasFaults || beforeEarly) takeIn(fresh); // early figures give way to the last good ones
    } catch {
      sayStopped();
      await new Promise((resume) => setTimeout(resume, 1000));
    }
  }
})();
