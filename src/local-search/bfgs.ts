import { dot } from "./algebra.js";
import { descent, isFree } from "./descent.js";
import { twoLoopStep } from "./quasi-newton.js";

/** The memory holds as many updates as a search of the default length makes. Past that, the oldest is dropped. */
const MEMORY = 100;

/**
 * This method is BFGS over the genes that no bound holds, searching along the projected path. The inverse Hessian is
 * kept as its updates and applied by the two-loop recursion (Nocedal 1980), so it takes 1.6 kB a gene and not an n by n
 * matrix.
 */
export const bfgs = descent(() => {
  const updates: { step: Float64Array; change: Float64Array }[] = [];
  return {
    flatness: 0.9,
    propose(site) {
      const free = site.gradient.map((_, i) => +isFree(site, i));
      const freeDot = (a: Float64Array, b: Float64Array) => {
        let sum = 0;
        for (let i = 0; i < a.length; i++) sum += free[i] * a[i] * b[i];
        return sum;
      };
      // An update without positive curvature could turn the step uphill.
      const usable = updates
        .map(({ step, change }) => ({ step, change, product: freeDot(step, change) }))
        .filter(({ step, change, product }) => product > 1e-12 * Math.sqrt(dot(step, step) * freeDot(change, change)));
      const step = twoLoopStep(usable, site.gradient, freeDot);
      return { step: step.map((move, i) => move * free[i]), limit: Number.POSITIVE_INFINITY };
    },
    learn(step, change) {
      if (updates.push({ step, change }) > MEMORY) updates.shift();
    },
  };
});
