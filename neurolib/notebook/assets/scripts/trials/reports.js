// What the player says of a trial, and of the scores so far.
import { spikes } from "./raster.js";

const SIDES = ["left", "right"];
const number = (value) => String(Number(value.toPrecision(3))).replace("-", "−");
const total = (neurons) => neurons.flat().length;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function miss(answer, truth, period) {
  const error = answer - truth;
  return period ? error - period * Math.round(error / period) : error;
}

export function describeTrial(deck, trial, quantity, reply) {
  if (deck.task === "choose") {
    const [left, right] = trial.spikes.map(total);
    const yours =
      reply === undefined ? "" : `You were ${reply === trial.side ? "right" : "wrong"}. `;
    const verdict = trial.answer === trial.side ? "correctly" : "wrongly";
    return `${yours}The model had ${spikes(left)} on the left and ${right} on the right, and ${verdict} said ${SIDES[trial.answer]}.`;
  }
  const fired = spikes(total(trial.spikes[0]));
  if (deck.task === "decode") {
    const yours = reply === undefined ? "" : ` You said ${number(reply)}.`;
    return `${fired}. The truth was ${number(trial.truth)}, and the model said ${number(trial.answer)}.${yours}`;
  }
  return deck.counted ? `${fired}.` : `${fired}. ${quantity}: ${number(trial.value)}.`;
}

export function describeScores(deck, trials, replies) {
  const played = trials.length;
  if (!played) return "No trials yet.";
  const shared = [...replies.keys()].map((i) => trials[i]);
  const yours = [...replies.values()];
  const outside = trials.filter((trial) => trial.bin === null).length;
  const heading = `${played} trial${played === 1 ? "" : "s"}${outside ? `, ${outside} off the plot` : ""}`;
  const theirs = (some) => some.map((trial) => trial.answer);

  if (deck.task === "choose") {
    const right = (some, answers) => some.filter((trial, i) => trial.side === answers[i]).length;
    const score = right(trials, theirs(trials));
    const overall = `${heading}: the model got ${score} right (${number((100 * score) / played)}%).`;
    if (!shared.length) return overall;
    return `${overall} Of your ${shared.length}, you got ${right(shared, yours)} and the model ${right(shared, theirs(shared))}.`;
  }
  if (deck.task === "decode") {
    const error = (some, answers) =>
      number(
        Math.sqrt(mean(some.map((trial, i) => miss(answers[i], trial.truth, deck.period) ** 2))),
      );
    const overall = `${heading}: the model's RMS error is ${error(trials, theirs(trials))}.`;
    if (!shared.length) return overall;
    return `${overall} On the ${shared.length} that you took, yours is ${error(shared, yours)} and the model's ${error(shared, theirs(shared))}.`;
  }
  const values = trials.map((trial) => trial.value);
  const centre = mean(values);
  if (played === 1) return `${heading}.`;
  const sd = Math.sqrt(
    (mean(values.map((value) => (value - centre) ** 2)) * played) / (played - 1),
  );
  return `${heading}: mean ${number(centre)}, SD ${number(sd)}.`;
}
