// Repairs to the stock theme, for keyboards, thumbs and screen readers.
addEventListener("DOMContentLoaded", () => {
  for (const entry of document.querySelectorAll("[role=doc-biblioentry]")) entry.role = "listitem";

  // A box that scrolls must take focus and show its edge. A folded one has no width until opened.
  const observer = new ResizeObserver((changes) => {
    for (const { target } of changes) {
      const overflows = target.scrollWidth > target.clientWidth + 1;
      target.tabIndex = overflows ? 0 : -1;
      target.classList.toggle("overflows", overflows && !target.matches("pre"));
    }
  });
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    const boxes =
      "article :is(pre, div.math, div.math > mjx-container, .pst-scrollable-table-container)";
    for (const box of document.querySelectorAll(boxes)) observer.observe(box);
  });

  // On a phone the contents cover the page, and would stay there after a section is chosen.
  addEventListener("click", ({ target }) => {
    if (!target.closest("a[href]")) return;
    target.closest("dialog")?.close();
  });
});
