// The maximum-likelihood fit of neurolib.fit_weibull(..., guess=0.5, lapse=0.02), by grid search.
export const LAPSE = 0.02;
export const BETA_RANGE = [0.05, 200];

export function weibull(level, alpha, beta) {
  return 1 - LAPSE - (0.5 - LAPSE) * Math.exp(-((level / alpha) ** beta));
}

/** Return the negative log likelihood, given the proportion correct that is predicted for each point. */
export const costOf = (points, predict) =>
  points.reduce((sum, p, i) => {
    const right = predict(p, i);
    return sum - p.correct * Math.log(right) - (p.trials - p.correct) * Math.log(1 - right);
  }, 0);

const evenly = (low, high, steps) =>
  Array.from({ length: steps + 1 }, (_, i) => low + ((high - low) * i) / steps);

/** Close in on every dip among these sorted values, since the deepest may not look it at first. */
function minimise(assess, values) {
  const found = values.map(assess);
  const lowest = Math.min(...found.map((each) => each.cost));
  let best = { cost: Infinity };
  found.forEach((start, i) => {
    const isDip = !(found[i - 1]?.cost <= start.cost) && !(found[i + 1]?.cost < start.cost);
    if (!isDip || start.cost > lowest + 1) return;
    let [low, at, high, here] = [
      values[i - 1] ?? values[i],
      values[i],
      values[i + 1] ?? values[i],
      start,
    ];
    while (high - low > 1e-6) {
      const next = at + 0.382 * (high - at > at - low ? high - at : low - at);
      const there = assess(next);
      if (there.cost < here.cost) {
        [low, high] = next > at ? [at, high] : [low, at];
        [at, here] = [next, there];
      } else [low, high] = next > at ? [low, next] : [next, high];
    }
    if (here.cost < best.cost) best = here;
  });
  return best;
}

export function fitWeibull(points) {
  const [first, last] = [points[0].level, points.at(-1).level].map(Math.log);
  const tried = [
    ...evenly(first - 10, first - 1, 9),
    ...evenly(first - 0.5, last + 0.5, 10 * points.length),
    ...evenly(last + 1, last + 10, 9),
  ];
  const assess = (alpha, beta) => ({
    alpha,
    beta,
    cost: costOf(points, (p) => weibull(p.level, alpha, beta)),
  });
  const bestAlpha = (logBeta) =>
    minimise((logAlpha) => assess(Math.exp(logAlpha), Math.exp(logBeta)), tried);
  return minimise(bestAlpha, evenly(...BETA_RANGE.map(Math.log), 40));
}
