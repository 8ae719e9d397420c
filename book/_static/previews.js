// Shows an equation, a figure, a citation or a term beside its link, on hover, focus or a first tap.
addEventListener("DOMContentLoaded", () => {
  const STILLS = new URL("stills/", document.querySelector("script[src*='previews.js']").src);
  const card = Object.assign(document.createElement("div"), {
    id: "preview",
    role: "tooltip",
    hidden: true,
  });
  document.body.append(card);
  const pages = new Map();
  let current = null;
  let timer;
  let byTouch = false;

  function documentAt(address) {
    if (address === addressOf(location)) return document;
    if (location.protocol === "file:") return null; // where a page may not read another
    const parse = (text) => new DOMParser().parseFromString(text, "text/html");
    if (!pages.has(address))
      pages.set(
        address,
        fetch(address)
          .then((reply) => reply.text())
          .then(parse, () => null),
      );
    return pages.get(address);
  }

  function copyOf(target, address) {
    const copy = target.cloneNode(true);
    for (const part of copy.querySelectorAll(".headerlink, .eqno")) part.remove();
    for (const image of copy.querySelectorAll("img"))
      image.src = new URL(image.getAttribute("src"), address);
    const still = { className: "still", alt: "", src: new URL(`${target.id}.png`, STILLS) };
    const widget = copy.querySelector(".widget");
    widget?.replaceWith(Object.assign(document.createElement("img"), still));
    for (const part of [copy, ...copy.querySelectorAll("[id]")]) part.removeAttribute("id");
    return copy;
  }

  const entryFor = (link) => window.bookEntries?.[link.href.split("/").at(-1)];
  const isToFigure = (link) => /^#(equation|fig)-/.test(link.hash);
  const addressOf = (link) => link.href.replace(/[?#].*/, "");

  async function contentFor(link) {
    const entry = entryFor(link);
    if (entry) return Object.assign(document.createElement("div"), { innerHTML: entry });
    if (!isToFigure(link)) return null;
    const target = (await documentAt(addressOf(link)))?.getElementById(link.hash.slice(1));
    return target && copyOf(target, addressOf(link));
  }

  function place(link) {
    const box = link.getBoundingClientRect();
    card.style.maxHeight = "";
    const room = document.documentElement.clientWidth - card.offsetWidth - 8;
    const below = box.bottom + card.offsetHeight + 6 < innerHeight || box.top < innerHeight / 2;
    card.style.maxHeight = `${(below ? innerHeight - box.bottom : box.top) - 12}px`;
    card.style.left = `${scrollX + Math.max(8, Math.min(box.left - 20, room))}px`;
    card.style.top = `${scrollY + (below ? box.bottom + 6 : box.top - card.offsetHeight - 6)}px`;
  }

  async function open(link) {
    const content = await contentFor(link);
    if (current !== link) return;
    if (!content) return byTouch && location.assign(link.href);
    const onward = { href: link.href, className: "onward", textContent: "Go there →" };
    card.replaceChildren(
      content,
      byTouch ? Object.assign(document.createElement("a"), onward) : "",
    );
    for (const image of card.querySelectorAll("img")) image.onload = () => place(link);
    card.hidden = false;
    link.removeAttribute("title"); // or the browser would show a second tip
    link.setAttribute("aria-describedby", card.id);
    place(link);
    if (!card.querySelector("mjx-container")) await window.MathJax?.typesetPromise?.([card]);
    place(link);
  }

  function point(link, delay) {
    clearTimeout(timer);
    if (link === current) return;
    timer = setTimeout(() => {
      current?.removeAttribute("aria-describedby");
      current = link;
      card.hidden = true;
      if (link) open(link);
    }, delay);
  }

  const linkAt = (target) => target.closest?.("article a.reference.internal") ?? null;
  addEventListener("pointerdown", ({ pointerType }) => (byTouch = pointerType === "touch"), true);
  addEventListener("pointerover", ({ target, pointerType }) => {
    byTouch = pointerType === "touch";
    if (!byTouch) point(card.contains(target) ? current : linkAt(target), 200);
  });
  addEventListener("focusin", ({ target }) => byTouch || point(linkAt(target), 0));
  // A finger cannot hover, so its first tap shows the preview, and a second follows the link.
  addEventListener("pointerup", ({ target }) => {
    if (byTouch && !linkAt(target) && !card.contains(target)) point(null, 0);
  });
  addEventListener(
    "click",
    (event) => {
      const link = linkAt(event.target);
      if (byTouch && link && link !== current && (entryFor(link) || isToFigure(link))) {
        event.preventDefault();
        point(link, 0);
      } else if (event.target.closest("a")) point(null, 0);
    },
    true,
  );
  addEventListener("keydown", ({ key }) => {
    byTouch = false;
    if (key === "Escape") point(null, 0);
  });
});
