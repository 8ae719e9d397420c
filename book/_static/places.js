// Takes the reader to a link's target, opening what hides it, and back to where they were.
addEventListener("DOMContentLoaded", () => {
  const article = document.querySelector("article");
  if (!article) return; // the page of search results
  const SHUT = "toggle-hidden"; // the class of a solution that is closed
  const folds = [...article.querySelectorAll("details, .admonition.dropdown")];
  const blocks = [...article.querySelectorAll("h1, h2, h3, p, figure, div.math, dt, tr, pre")];
  const isOpen = (fold) => fold.open ?? !fold.classList.contains(SHUT);
  let moved = false;
  let timer;

  function setOpen(fold, open) {
    if (fold.matches("details")) fold.open = open;
    else if (isOpen(fold) !== open) fold.querySelector(".toggle-button").click();
  }

  /** A check closes its argument, which began after the last heading or the last check. */
  function startOf(check) {
    let start = check.closest("div.cell");
    const isBoundary = (before) => before.matches(":has(details.check), section, summary");
    while (start.previousElementSibling && !isBoundary(start.previousElementSibling))
      start = start.previousElementSibling;
    while (!start.offsetHeight && start.nextElementSibling) start = start.nextElementSibling;
    return start;
  }

  function follow() {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (!target || !article.contains(target)) return;
    const inner = target.matches(".deeper") ? target.querySelector("details") : target;
    for (const fold of folds)
      if (fold.contains(inner) && !fold.matches(".check")) setOpen(fold, true);
    // A search is for the check's own words, and a link from the index is for its proof.
    const isProof = target.matches(".check") && !location.search.includes("find=");
    (isProof ? startOf(target) : target).scrollIntoView({ behavior: "instant" });
  }

  function remember() {
    clearTimeout(timer);
    const top = (block) => block.getBoundingClientRect().top;
    const isShown = (block) =>
      block.offsetHeight && !block.closest(`details:not([open]), .${SHUT}`);
    const block = blocks.findIndex((each) => top(each) >= 0 && isShown(each));
    const place = { open: folds.map(isOpen), block, top: block < 0 ? scrollY : top(blocks[block]) };
    history.replaceState({ place }, "");
  }

  function arrive() {
    clearTimeout(timer);
    const place = history.state?.place;
    if (place?.open.length !== folds.length) return follow();
    folds.forEach((fold, i) => {
      if (!fold.matches(".above-input") || place.open[i]) setOpen(fold, place.open[i]);
    });
    const now = blocks[place.block]?.getBoundingClientRect().top;
    scrollTo({
      top: now === undefined ? place.top : scrollY + now - place.top,
      behavior: "instant",
    });
  }

  function markSearchWords() {
    const words = new URLSearchParams(location.search).get("find")?.match(/[\p{L}\p{N}]+/gu);
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (!words || !target) return;
    const pattern = new RegExp(
      `((?<![\\p{L}\\p{N}])(?:${words.join("|")})(?![\\p{L}\\p{N}]))`,
      "iu",
    );
    const walker = document.createTreeWalker(target, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    for (const text of texts.filter((each) => !each.parentElement.closest(".math, .widget"))) {
      const mark = (word) =>
        Object.assign(document.createElement("mark"), {
          className: "highlighted",
          textContent: word,
        });
      text.replaceWith(...text.data.split(pattern).map((part, i) => (i % 2 ? mark(part) : part)));
    }
  }

  // The browser would restore the position before the folds and the formulas have their heights.
  history.scrollRestoration = "manual";
  arrive();
  markSearchWords();
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    if (!moved) arrive();
    moved = true;
  });
  for (const sign of ["wheel", "touchmove", "keydown", "pointerdown"])
    addEventListener(sign, () => (moved = true), { passive: true, capture: true });
  function rememberSoon() {
    clearTimeout(timer);
    if (moved) timer = setTimeout(remember, 350); // Safari allows 100 changes in 30 seconds
  }
  addEventListener("scroll", rememberSoon);
  addEventListener("popstate", arrive);
  addEventListener("pageshow", ({ persisted }) => persisted && history.state?.place && arrive());
  addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    if (!link || event.defaultPrevented || event.ctrlKey || event.metaKey) return rememberSoon();
    remember();
    if (link.hash && link.href.split("#")[0] === location.href.split("#")[0]) setTimeout(follow);
  });
});
