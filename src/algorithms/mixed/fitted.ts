/** These constants were chosen on the generated tasks of scripts/study/mixed/tune.ts, which tries other values. */
export const FITTED = {
  /** The search hands over after this many proposals, and a few more for each that may be in flight. */
  proposals: 300,
  /** This many genomes are spread over the space before there is a model. */
  design: 8,
  /** The model of the whole space, and that of a neighbourhood, see this many samples at most. */
  globalSamples: 80,
  localSamples: 45,
  /**
   * Of every ten proposals, `localSteps` come from around the best, and `rivalSteps` from around the best of another
   * kind.
   */
  localSteps: 4,
  rivalSteps: 2,
  /** The rival gets this many of those once the best has gained next to nothing for `patience` evaluations. */
  settledRivalSteps: 5,
  patience: 25,
  /** Neighbourhoods have their own models from this many samples on. */
  localFrom: 25,
  /** A neighbourhood holds this share of the samples at most, and a step stays nearer than the `trusted` share of it. */
  localShare: 0.6,
  trusted: 0.7,
  /** Two genomes are of different kinds if the choices in which they differ have this weight. */
  kindGap: 0.2,
  /** The strongest warp takes scores as they are up to this quantile, and by their logarithm beyond it. */
  warpQuantile: 0.3,
  /** The priors of the logarithms of the kernel's weights and of the noise are normal. */
  orderedWeight: 0.5,
  choiceWeight: -1.5,
  weightSpread: 1.5,
  noise: -6,
  noiseSpread: 3,
  /** The search for the best candidate tries this many, and up to twice as many while the model is small. */
  candidates: 160,
  /** The model's doubt is scaled by this. Above 1 it favours what is not yet known. */
  doubt: 1.4,
  localDoubt: 1,
};
