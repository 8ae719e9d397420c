// Asks the reader for a side or an estimate.
import { isPartlyInView, isPlainKey, SIDE_OF_KEY } from "../view.js";

export function makeQuestion(root) {
  const panel = root.querySelector(".widget-answer");
  if (!panel) return null;
  const [slider, turn] = ["input", "[name=turn]"].map((part) => panel.querySelector(part));
  let deck;
  let reply = null;
  let taken = false;

  function label() {
    const text = deck.choices.texts[slider.valueAsNumber];
    slider.setAttribute("aria-valuetext", text);
    slider.nextElementSibling.textContent = text;
  }

  const answer = (side) => reply?.(slider ? deck.choices.values[slider.valueAsNumber] : side);

  slider?.addEventListener("input", label);
  for (const button of panel.querySelectorAll("button[value]"))
    button.addEventListener("click", () => answer(Number(button.value)));
  turn.addEventListener("click", () => {
    taken = true;
    turn.focus({ preventScroll: true }); // Safari gives a clicked button no focus
  });

  function onKey(event) {
    const side = SIDE_OF_KEY[event.key];
    if (!taken || !root.isConnected || !isPlainKey(event) || !isPartlyInView(root)) return;
    if (event.key === "Enter" && slider && reply && !event.target.closest("a, button, summary")) {
      event.preventDefault();
      if (!event.repeat) answer();
    }
    if (side === undefined || (!reply && event.target.matches("input"))) return;
    // An early or a second press must not reach the theme, which would turn the page.
    event[reply ? "stopImmediatePropagation" : "stopPropagation"]();
    event.preventDefault();
    if (slider) {
      slider.valueAsNumber += side ? 1 : -1;
      label();
    } else if (!event.repeat) answer(side);
  }
  addEventListener("keydown", onKey, true);

  function open(isOpen) {
    // These stay focusable when closed, so that the keyboard does not lose its place.
    for (const button of panel.querySelectorAll("button[value]"))
      button.setAttribute("aria-disabled", !isOpen);
  }

  return {
    show(shown) {
      deck = shown;
      if (slider) label();
    },
    /** Resolve to the reader's answer, or to undefined if the trial is abandoned. */
    ask: (signal) =>
      new Promise((resolve) => {
        const abandon = () => reply();
        reply = (given) => {
          reply = null;
          signal.removeEventListener("abort", abandon);
          open(false);
          if (given !== undefined) turn.focus({ preventScroll: true });
          resolve(given);
        };
        signal.addEventListener("abort", abandon);
        open(true);
        slider?.focus({ preventScroll: true });
      }),
  };
}
