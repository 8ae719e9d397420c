// The reader judges moving dots against the clock, beside trials that the model ran in Python.
import { during, nextFrame, whenHidden } from "../frames.js";
import { blanked } from "../stimuli/screen.js";
import { bringIntoView } from "../view.js";
import { makeQuestion } from "./answers.js";
import { makeDealer } from "./dealer.js";

const WAIT_MS = 600;
const LONGEST_MS = 10000;

const verdict = ({ correct, seconds }) =>
  `${correct ? "correct" : "wrong"} in ${seconds.toFixed(2)} s`;

function summary(results) {
  if (!results.length) return "–";
  const seconds = results.reduce((sum, result) => sum + result.seconds, 0) / results.length;
  const right = results.filter((result) => result.correct).length;
  return `${right} of ${results.length}, ${seconds.toFixed(2)} s`;
}

export function makeRace(root, screen, levels) {
  const status = root.querySelector(".widget-status");
  const rows = [...root.querySelectorAll(".widget-results tbody tr")];
  const question = makeQuestion(root);
  const replies = levels.map(() => []);
  const dealers = levels.map(makeDealer);
  let level;
  let running = null;

  function settle(words) {
    running?.abort();
    running = null;
    screen.show(levels[level].stimuli[0]);
    rows.forEach((row, i) => {
      row.cells[1].textContent = summary(replies[i].map((reply) => reply.yours));
      row.cells[2].textContent = summary(replies[i].map((reply) => reply.trial));
    });
    status.textContent = words;
    root.dataset.phase = "idle";
  }

  async function runTrial() {
    if (running) return;
    bringIntoView(root, root);
    running = new AbortController();
    const { signal } = running;
    root.dataset.phase = "playing";
    screen.show(blanked(levels[level].stimuli[0]));
    status.textContent = "Watch the middle of the square.";
    await during(WAIT_MS, signal);
    const side = Math.random() < 0.5 ? 0 : 1;
    const onset = await nextFrame();
    if (signal.aborted) return;
    screen.show(levels[level].stimuli[side]);
    status.textContent = "Which way? Use the buttons or the arrow keys.";
    root.dataset.phase = "answer";
    let now = onset;
    question.ask(signal).then((reply) => {
      if (signal.aborted) return;
      const yours = { correct: reply === side, seconds: (now - onset) / 1000 };
      const trial = dealers[level]();
      replies[level].push({ yours, trial });
      settle(`You were ${verdict(yours)}. The model was ${verdict(trial)}.`);
    });
    while (now - onset < LONGEST_MS) {
      const next = await nextFrame();
      if (signal.aborted) return;
      screen.advance((next - now) / 1000);
      now = next;
    }
    settle("There was no answer, so that trial does not count.");
  }

  root.querySelector("[name=turn]").addEventListener("click", runTrial);
  root.querySelector("[name=clear]").addEventListener("click", () => {
    for (const some of replies) some.length = 0;
    settle("");
  });
  whenHidden(root.querySelector("canvas"), () => running && settle("That trial was stopped."));

  return {
    show(frame) {
      level = frame.level;
      settle("");
    },
  };
}
