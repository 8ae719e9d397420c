// What the reader can see of the page, and which keys are meant for us.
const BAR = ".bd-header-article"; // the site's own bar, which stays at the top of the window

const top = () => Math.max(document.querySelector(BAR)?.getBoundingClientRect().bottom ?? 0, 0);

export function isPartlyInView(element) {
  const box = element.getBoundingClientRect();
  return !document.hidden && box.height > 0 && box.bottom > top() && box.top < innerHeight;
}

/** Is all of it on the screen, with nothing in front? */
export function isWhollyInView(element) {
  const { left, right, top, bottom } = element.getBoundingClientRect();
  const showsAt = (x, y) => document.elementFromPoint(x, y) === element;
  return (
    !document.hidden &&
    [left + 3, right - 3].every((x) => showsAt(x, top + 3) && showsAt(x, bottom - 3))
  );
}

/** Scroll no more than is needed to show all from `first` to `last`. The first comes first. */
export function bringIntoView(first, last) {
  const [from, to] = [first.getBoundingClientRect().top, last.getBoundingClientRect().bottom];
  const start = top() + 4;
  const shift = Math.min(Math.max(to - innerHeight + 4, 0), from - start);
  if (shift) scrollBy({ top: shift, behavior: "instant" });
  if (!isPartlyInView(first)) first.scrollIntoView({ block: "nearest", behavior: "instant" });
}

/** Alt+Left means Back, and a key in a text box belongs to that box. */
export const isPlainKey = (event) =>
  !(event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) &&
  !event.target.matches?.(
    "input:not([type=range], [type=checkbox], [type=radio]), textarea, select, [contenteditable]",
  );

export const SIDE_OF_KEY = { ArrowLeft: 0, ArrowRight: 1 };
