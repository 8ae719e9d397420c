// The Play button. Parts advance only after it is pressed, and only while they can be seen.
import { bringIntoView } from "./view.js";

const LONGEST_STEP = 0.1; // seconds, so that nothing leaps after a stall

export function makeMotion(root, parts) {
  const [play, sound] = ["play", "sound"].map((name) => root.querySelector(`[name=${name}]`));
  let playing = false;
  let visible = true;
  let request = null;
  let last = null;

  function step(now) {
    const seconds = last === null ? 0 : Math.min((now - last) / 1000, LONGEST_STEP);
    last = now;
    for (const part of parts) part.advance?.(seconds);
    request = requestAnimationFrame(step);
  }

  function update() {
    cancelAnimationFrame(request);
    last = null;
    if (playing && visible) request = requestAnimationFrame(step);
    play.textContent = playing ? "Pause" : "Play";
  }

  play.addEventListener("click", () => {
    playing = !playing;
    if (playing) bringIntoView(root, root);
    update();
  });
  sound?.addEventListener("change", () => {
    playing ||= sound.checked;
    update();
  });
  new IntersectionObserver((changes) => {
    visible = changes.at(-1).isIntersecting;
    update();
  }).observe(root.querySelector(".widget-stage"));
}
