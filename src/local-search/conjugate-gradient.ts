import { addTo, dot } from "./algebra.js";
import { descent, isFree } from "./descent.js";

/**
 * This method takes Polak-Ribière conjugate gradients over the genes that no bound holds, searching along the projected
 * path.
 */
export const conjugateGradient = descent(() => {
  let last: { downhill: Float64Array; direction: Float64Array } | undefined;
  /** The curvature along the last step gives the next step its length. */
  let curvature = 1;
  return {
    flatness: 0.1,
    propose(site) {
      const downhill = site.gradient.map((slope, i) => (isFree(site, i) ? -slope : 0));
      let direction = downhill;
      if (last !== undefined) {
        // A negative beta is a restart, without which the method can cycle (Gilbert and Nocedal 1992).
        const beta = (dot(downhill, downhill) - dot(downhill, last.downhill)) / dot(last.downhill, last.downhill);
        const bent = downhill.slice();
        addTo(bent, Math.max(0, beta), last.direction);
        for (let i = 0; i < bent.length; i++) {
          if (!isFree(site, i) || (bent[i] < 0 ? site.below[i] : site.above[i]) === 0) bent[i] = 0;
        }
        if (dot(bent, downhill) > 0) direction = bent;
      }
      last = { downhill, direction };
      const length = dot(direction, downhill) / (curvature * dot(direction, direction));
      return { step: direction.map((move) => move * length), limit: Number.POSITIVE_INFINITY };
    },
    learn(step, change) {
      const measured = dot(step, change) / dot(step, step);
      if (measured > 0) curvature = measured;
    },
  };
});
