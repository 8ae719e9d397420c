// Opens a section from its title, and makes the whole page ready for the printer.
addEventListener("DOMContentLoaded", () => {
  const article = document.querySelector("article");
  if (!article) return; // the page of search results

  for (const title of article.querySelectorAll(".deeper > h3")) {
    const fold = title.parentElement.querySelector(":scope > details");
    title.addEventListener("click", ({ target }) => {
      if (!target.closest("a")) fold.open = !fold.open;
    });
  }

  const settings = document.documentElement.dataset;
  let before = null;
  function prepare() {
    if (before) return;
    const shut = [...article.querySelectorAll("details:not([open], .above-input)")];
    before = { shut, theme: settings.theme };
    for (const fold of shut) fold.open = true;
    for (const image of article.querySelectorAll("img")) image.loading = "eager";
    settings.theme = "light"; // paper is white
  }
  function putBack() {
    for (const fold of before?.shut ?? []) fold.open = false;
    settings.theme = before?.theme ?? settings.theme;
    before = null;
  }
  addEventListener("beforeprint", prepare);
  addEventListener("afterprint", putBack);
  matchMedia("print").addEventListener("change", ({ matches }) =>
    matches ? prepare() : putBack(),
  );
});
