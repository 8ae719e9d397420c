// The reasons to doubt a fit: the same tests, under the same codes, as in neurolib.fit_weibull.
import { BETA_RANGE, costOf, fitWeibull, LAPSE, weibull } from "./weibull.js";

const AS_GOOD = 1.920729; // the log likelihood lost at the ends of a 95% interval
const SIGNIFICANT = 0.01;
const WORDS = {
  "no-rise": "your score does not clearly rise with contrast",
  step: "a sudden step fits about as well, so the slope is unknown",
  "at-limit": "the slope stopped at the limit of the search",
  extrapolated: "the threshold is an extrapolation",
  "few-trials": "with under 150 trials, the slope tends to come out too steep",
  misfit: "the curve misses your scores by more than chance",
  untested: "there are too few levels to test the curve's shape",
};

const total = (points, of) => points.reduce((sum, p) => sum + of(p), 0);
const possible = (right) => Math.min(Math.max(right, 0.5), 1 - LAPSE);

/** Return the fit and its doubts by code, or else why there is no fit. */
export function judge(points) {
  if (points.length < 2) return { refusal: "too few levels to fit" };
  if (points.every((p) => p.correct === p.trials))
    return { refusal: "no mistakes yet, so no threshold" };
  if (points.every((p) => p.correct <= p.trials / 2))
    return { refusal: "no score is above chance, so no threshold" };
  const fit = fitWeibull(points);
  const codes = doubtsOf(points, fit);
  return { ...fit, doubts: Object.fromEntries(codes.map((code) => [code, WORDS[code]])) };
}

function doubtsOf(points, { alpha, beta, cost }) {
  const trials = total(points, (p) => p.trials);
  const overall = possible(total(points, (p) => p.correct) / trials);
  if (costOf(points, () => overall) < cost + AS_GOOD) return ["no-rise"];
  const stepAt = (at) => (p, i) => possible(i === at ? p.correct / p.trials : Number(i > at));
  const step = points.some((_, at) => costOf(points, stepAt(at)) < cost + AS_GOOD);
  const misfit = pOfDeviance(points, alpha, beta) < SIGNIFICANT;
  const tests = {
    step,
    "at-limit": !step && BETA_RANGE.some((end) => Math.abs(Math.log(beta / end)) < 1e-5),
    extrapolated: alpha < points[0].level || alpha > points.at(-1).level,
    "few-trials": trials < 150,
    misfit,
    untested: !misfit && points.length <= 2,
  };
  return Object.keys(tests).filter((code) => tests[code]);
}

/** Pool rarely shown levels, up to 10 trials, so that the deviance follows chi-squared. */
function pOfDeviance(points, alpha, beta) {
  const groups = [[]];
  const filled = () => total(groups.at(-1), (p) => p.trials);
  for (const point of points) {
    if (filled() >= 10) groups.push([]);
    groups.at(-1).push(point);
  }
  if (filled() < 5 && groups.length > 1) groups.at(-2).push(...groups.pop());
  const term = (seen, expected) => (seen ? 2 * seen * Math.log(seen / expected) : 0);
  const deviance = total(groups, (group) => {
    const [trials, right] = [total(group, (p) => p.trials), total(group, (p) => p.correct)];
    const expected = total(group, (p) => p.trials * weibull(p.level, alpha, beta));
    return term(right, expected) + term(trials - right, trials - expected);
  });
  return chiSquaredTail(deviance, Math.max(groups.length - 2, 1));
}

/** Sum the series for the incomplete gamma function. */
function chiSquaredTail(value, freedom) {
  const [a, x] = [freedom / 2, Math.max(value, 0) / 2];
  if (x > a + 300) return 0;
  let logGamma = freedom % 2 ? Math.log(Math.PI) / 2 : 0; // of a + 1, by the end of the loop
  for (let k = a; k > 0; k--) logGamma += Math.log(k);
  let below = 0;
  let term = Math.exp(a * Math.log(x) - x - logGamma);
  for (let n = 1; n < x || term > 1e-14; n++) {
    below += term;
    term *= x / (a + n);
  }
  return 1 - below;
}
