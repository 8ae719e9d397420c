// Deals the trials that Python drew: one at a time, by the hundred, or to the reader.
import { during, flash, whenHidden } from "../frames.js";
import { blanked } from "../stimuli/screen.js";
import { bringIntoView } from "../view.js";
import { makeQuestion } from "./answers.js";
import { makeDealer } from "./dealer.js";
import { makeHistogram } from "./histogram.js";
import { drawRaster, firedBy, spikes } from "./raster.js";
import { describeScores, describeTrial } from "./reports.js";
import { makeSpeaker } from "./sound.js";

// A trial cannot start until the last has ended, so these keep flashes below three a second.
const PAUSE_MS = 500;
const FALL_MS = 350;

export function makePlayer(root, screen, { decks, histogram, quantity }) {
  const control = (name) => root.querySelector(`[name=${name}]`);
  const rasters = [...root.querySelectorAll(".widget-raster")];
  const [status, scores] = [".widget-status", ".widget-scores"].map((part) =>
    root.querySelector(part),
  );
  const drawBars = makeHistogram(root, histogram);
  const sound = makeSpeaker(control("sound"));
  const question = makeQuestion(root);
  const fresh = (deck) => ({ deal: makeDealer(deck), played: [], replies: new Map() });
  const records = decks.map(fresh);
  let deck;
  let record;
  let running = null;

  const stimulusOf = (trial) => deck.stimuli[trial.stimulus ?? 0];
  const bins = () => record.played.map((trial) => trial.bin);

  function drawSpikes(trial, share) {
    rasters.forEach((box, side) => {
      const rows = trial.spikes[side].map((times) => firedBy(share, times));
      drawRaster(box, rows);
      box.querySelector("svg").setAttribute("aria-label", spikes(rows.flat().length));
    });
  }

  function settle(words) {
    running?.abort();
    running = null;
    const last = record.played.at(-1);
    const next = deck.trials[0];
    screen?.show(
      last || deck.task === "watch" ? stimulusOf(last ?? next) : blanked(stimulusOf(next)),
    );
    drawSpikes(last ?? next, last ? 1 : 0);
    drawBars(bins());
    scores.textContent = describeScores(deck, record.played, record.replies);
    status.textContent = words;
    root.dataset.phase = "idle";
  }

  async function fire(trial, signal, animate) {
    sound(trial.spikes.flat(2), deck.seconds);
    let shown = 0;
    await during(1000 * deck.seconds, signal, (share) => {
      drawSpikes(trial, share);
      if (animate) screen?.advance((share - shown) * deck.seconds);
      shown = share;
    });
  }

  async function ask(trial, signal) {
    const hide = screen?.prepare(blanked(stimulusOf(trial)));
    hide?.();
    drawSpikes(trial, 0);
    if (deck.task === "choose") {
      status.textContent = "Look at the cross.";
      await flash({
        pause: PAUSE_MS,
        ms: 1000 * deck.seconds,
        show: screen.prepare(stimulusOf(trial)),
        hide,
        signal,
      });
    } else await fire(trial, signal, false);
    if (signal.aborted) return undefined;
    const count = spikes(trial.spikes.flat(2).length);
    status.textContent =
      deck.task === "choose"
        ? "Which side? Use the buttons or the arrow keys."
        : `${count}. What was shown? Set the slider, and press Enter or Answer.`;
    root.dataset.phase = "answer";
    return question.ask(signal);
  }

  async function playOne(readerAnswers) {
    if (running) return;
    bringIntoView(root, root);
    running = new AbortController();
    const { signal } = running;
    const trial = record.deal();
    root.dataset.phase = "playing";
    const reply = readerAnswers ? await ask(trial, signal) : undefined;
    if (signal.aborted) return;
    root.dataset.phase = "playing";
    screen?.show(stimulusOf(trial));
    if (!readerAnswers || deck.task === "choose") await fire(trial, signal, true);
    if (signal.aborted) return;
    if (readerAnswers) record.replies.set(record.played.length, reply);
    record.played.push(trial);
    await during(FALL_MS, signal, (fallen) => drawBars(bins(), fallen));
    if (!signal.aborted) settle(describeTrial(deck, trial, quantity, reply));
  }

  control("one").addEventListener("click", () => playOne(false));
  control("turn")?.addEventListener("click", () => playOne(true));
  control("hundred").addEventListener("click", () => {
    record.played.push(...Array.from({ length: 100 }, record.deal));
    settle(`Last trial: ${describeTrial(deck, record.played.at(-1), quantity)}`);
    bringIntoView(root, root);
  });
  control("clear").addEventListener("click", () => {
    Object.assign(record, fresh(deck));
    settle("");
  });
  whenHidden(root, () => running && settle("That trial was stopped."));

  return {
    show(frame) {
      [deck, record] = [decks[frame.deck], records[frame.deck]];
      question?.show(deck);
      settle("");
    },
  };
}
