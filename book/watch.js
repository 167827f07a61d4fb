// Under `ratefiling watch`: brings the page up to date where it stands, and marks what moved.
"use strict";

(async () => {
  const figures = () => [...document.querySelectorAll('main a[href*="trace.html?f="]')];
  const scrolling = () => [...document.querySelectorAll("main .scroll")];
  const watching = () => document.getElementById("watching");

  function takeIn(fresh) {
    const before = new Map(figures().map((each) => [each.href, each.textContent]));
    const places = scrolling().map((each) => [each.scrollLeft, each.scrollTop]);
    const [x, y] = [scrollX, scrollY];
    for (const part of ["main", "nav ul", ".masthead"]) {
      document.querySelector(part).replaceWith(fresh.querySelector(part));
    }
    scrolling().forEach((each, n) => places[n] && each.scrollTo(...places[n]));
    scrollTo(x, y);
    for (const each of figures()) {
      const was = before.get(each.href);
      if (was !== each.textContent) {
        Object.assign(each, { className: "moved", title: was === undefined ? "New" : `Was ${was}` });
      }
    }
    document.dispatchEvent(new Event("figures-changed"));
  }

  for (;;) {
    try {
      const { state, stamp } = watching().dataset;
      if ((await (await fetch(`${state}?${stamp}`)).text()) === stamp) continue;
      const fresh = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
      const isPlain = (page) => page.querySelector("nav") && !page.querySelector("main #trace, main #results");
      if (!(isPlain(document) && isPlain(fresh))) return location.reload();
      if (!fresh.querySelector(".faults")) takeIn(fresh);
      watching().replaceWith(fresh.getElementById("watching"));
    } catch {
      await new Promise((resume) => setTimeout(resume, 1000)); // the server has stopped
    }
  }
})();
