// Deals Python's trials without end, in rounds that each match the whole simulation.
const ROUND = 300;

function shuffle(items) {
  for (let i = items.length - 1; i > 0; i--) {
    const j = Math.floor(Math.random() * (i + 1));
    [items[i], items[j]] = [items[j], items[i]];
  }
  return items;
}

/** Pick at even steps through the weights, from a random start, so that rare trials stay rare. */
function pickRound({ trials, weights }) {
  if (!weights) return [...trials];
  const step = weights.reduce((sum, weight) => sum + weight) / ROUND;
  const picked = [];
  let ahead = Math.random() * step;
  trials.forEach((trial, i) => {
    for (; ahead < weights[i]; ahead += step) picked.push(trial);
    ahead -= weights[i];
  });
  return picked;
}

/** A choice is stored with its target first. Put that on a fresh side. */
function withSides(trial) {
  const side = Math.random() < 0.5 ? 0 : 1;
  const spikes = side ? [...trial.spikes].reverse() : trial.spikes;
  return { ...trial, spikes, side, stimulus: side, answer: trial.correct ? side : 1 - side };
}

export function makeDealer(deck) {
  let round = [];
  return () => {
    if (!round.length) round = shuffle(pickRound(deck));
    return deck.task === "choose" ? withSides(round.pop()) : round.pop();
  };
}
