// Searches chapters, exhibits and classes. `searchIndex` lists each as [title, address, text].
"use strict";

(() => {
  const MOST = 100;
  const box = document.querySelector("input[type=search]");

  function item([title, address, text], word) {
    const at = text.toLowerCase().indexOf(word);
    const start = Math.max(at - 70, 0);
    const link = Object.assign(document.createElement("a"), { href: address, textContent: title });
    const snippet = document.createElement("p");
    snippet.textContent = at < 0 ? "" : `${start ? "…" : ""}${text.slice(start, at + 130)}…`;
    const entry = document.createElement("li");
    entry.append(link, snippet);
    return entry;
  }

  function search() {
    // A class may be asked for with its letter, as in 6824F.
    const words = box.value.toLowerCase().split(/\s+/).filter(Boolean).map((word) => word.replace(/^(\d{3,})[a-z]$/, "$1"));
    const holds = (text) => words.length > 0 && words.every((word) => text.toLowerCase().includes(word));
    const found = [
      ...searchIndex.filter(([title]) => holds(title)),
      ...searchIndex.filter(([title, , text]) => !holds(title) && holds(`${title} ${text}`)),
    ];
    const counted = `${found.length} found${found.length > MOST ? `; the first ${MOST} are shown` : ""}.`;
    document.getElementById("count").textContent = words.length ? counted : "Type words, a class code or a class name.";
    document.getElementById("results").replaceChildren(...found.slice(0, MOST).map((each) => item(each, words[0])));
  }

  box.value = new URLSearchParams(location.search).get("q") ?? "";
  box.addEventListener("input", search);
  search();
})();
