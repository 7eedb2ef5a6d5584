// How many runs the report's test needs. This is `runs_needed` of ccttp/experiments/ranks.py.

/** The chance that a standard normal value exceeds z in size, by Laplace's continued fraction. */
function bothTails(z) {
  let fraction = z;
  for (let term = 200; term > 0; term--) fraction = z + term / fraction;
  return (Math.sqrt(2 / Math.PI) * Math.exp((-z * z) / 2)) / fraction;
}

/** The runs that each algorithm needs. With fewer, Dunn's test can miss that every run of one algorithm beats every run of another. */
export function runsNeeded(algorithms) {
  if (algorithms < 2) return 1;
  const pairs = (algorithms * (algorithms - 1)) / 2;
  let runs = 2;
  while (bothTails(runs / Math.sqrt((algorithms * (algorithms * runs + 1)) / 6)) * pairs >= 0.05) runs++;
  return runs;
}
