// Timing by the display's frames, since a timer can fire at any point between two of them.
export const nextFrame = () => new Promise((resolve) => requestAnimationFrame(resolve));

/** Call `draw` with the share of `ms` that has passed, on each frame. Return the frame's period. */
export async function during(ms, signal, draw = () => {}) {
  const start = await nextFrame();
  const gaps = [];
  for (let last = start; last - start < ms && !signal.aborted; ) {
    const now = await nextFrame();
    gaps.push(now - last);
    last = now;
    if (!signal.aborted) draw(Math.min((now - start) / ms, 1));
  }
  return gaps.sort((a, b) => a - b)[gaps.length >> 1];
}

/** After a pause, show something for the number of frames nearest to `ms`. Return the time shown. */
export async function flash({ pause, ms, show, hide, signal }) {
  const period = await during(pause, signal);
  const onset = await nextFrame();
  if (signal.aborted) return 0;
  show();
  if (signal.aborted) return 0;
  let now = onset;
  while (now - onset < ms - period / 2) {
    now = await nextFrame();
    if (signal.aborted) return 0;
  }
  hide();
  return now - onset;
}

/** Call `stop` when the element leaves the screen, or the reader leaves the tab. */
export function whenHidden(element, stop) {
  new IntersectionObserver((changes) => changes.at(-1).isIntersecting || stop()).observe(element);
  document.addEventListener("visibilitychange", () => document.hidden && stop());
}
