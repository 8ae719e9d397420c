// Keeps the trials in the browser, since a phone can discard a tab without asking.
const KEY = "spikes-to-thresholds-trials";
const NUMBERS = ["run", "trial", "pedestal", "contrast", "correct", "gamma", "duration_ms"];

const isTrial = (trial) =>
  NUMBERS.every((name) => Number.isFinite(trial?.[name])) &&
  [trial.side, trial.response].every((side) => side === "left" || side === "right");

export function makeStore() {
  let held = [];
  let works = true;

  /** Read afresh each time, because another tab may have added trials too. */
  function all() {
    try {
      if (works) held = JSON.parse(localStorage.getItem(KEY) ?? "[]").filter(isTrial);
    } catch {} // forbidden or damaged, so carry on with what this page holds
    return held;
  }

  function replace(trials) {
    held = trials;
    try {
      localStorage.setItem(KEY, JSON.stringify(trials));
    } catch {
      works = false;
    }
  }

  return {
    all,
    add: (trial) => replace([...all(), trial]),
    forget: () => replace([]),
    lasts: () => works,
  };
}
