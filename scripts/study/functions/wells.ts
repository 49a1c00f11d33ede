// Sums of wells at tabulated centres.
import { type Formula, square, squaredDistance, sum } from "./terms.js";

const { cos, exp, PI } = Math;

interface Well {
  centre: number[];
  c: number;
}

const SHEKEL: Well[] = [
  { centre: [4, 4, 4, 4], c: 0.1 },
  { centre: [1, 1, 1, 1], c: 0.2 },
  { centre: [8, 8, 8, 8], c: 0.2 },
  { centre: [6, 6, 6, 6], c: 0.4 },
  { centre: [3, 7, 3, 7], c: 0.4 },
  { centre: [2, 9, 2, 9], c: 0.6 },
  { centre: [5, 5, 3, 3], c: 0.3 },
  { centre: [8, 1, 8, 1], c: 0.7 },
  { centre: [6, 2, 6, 2], c: 0.5 },
  { centre: [7, 3.6, 7, 3.6], c: 0.5 },
];

/** The foxholes use five coordinates of all thirty wells, and Langerman's function all ten of the first five. */
const FOXHOLES: Well[] = [
  { centre: [9.681, 0.667, 4.783, 9.095, 3.517, 9.325, 6.544, 0.211, 5.122, 2.02], c: 0.806 },
  { centre: [9.4, 2.041, 3.788, 7.931, 2.882, 2.672, 3.568, 1.284, 7.033, 7.374], c: 0.517 },
  { centre: [8.025, 9.152, 5.114, 7.621, 4.564, 4.711, 2.996, 6.126, 0.734, 4.982], c: 0.1 },
  { centre: [2.196, 0.415, 5.649, 6.979, 9.51, 9.166, 6.304, 6.054, 9.377, 1.426], c: 0.908 },
  { centre: [8.074, 8.777, 3.467, 1.863, 6.708, 6.349, 4.534, 0.276, 7.633, 1.567], c: 0.965 },
  { centre: [7.65, 5.658, 0.72, 2.764, 3.278], c: 0.669 },
  { centre: [1.256, 3.605, 8.623, 6.905, 4.584], c: 0.524 },
  { centre: [8.314, 2.261, 4.224, 1.781, 4.124], c: 0.902 },
  { centre: [0.226, 8.858, 1.42, 0.945, 1.622], c: 0.531 },
  { centre: [7.305, 2.228, 1.242, 5.928, 9.133], c: 0.876 },
  { centre: [0.652, 7.027, 0.508, 4.876, 8.807], c: 0.462 },
  { centre: [2.699, 3.516, 5.874, 4.119, 4.461], c: 0.491 },
  { centre: [8.327, 3.897, 2.017, 9.57, 9.825], c: 0.463 },
  { centre: [2.132, 7.006, 7.136, 2.641, 1.882], c: 0.714 },
  { centre: [4.707, 5.579, 4.08, 0.581, 9.698], c: 0.352 },
  { centre: [8.304, 7.559, 8.567, 0.322, 7.128], c: 0.869 },
  { centre: [8.632, 4.409, 4.832, 5.768, 7.05], c: 0.813 },
  { centre: [4.887, 9.112, 0.17, 8.967, 9.693], c: 0.811 },
  { centre: [2.44, 6.686, 4.299, 1.007, 7.008], c: 0.828 },
  { centre: [6.306, 8.583, 6.084, 1.138, 4.35], c: 0.964 },
  { centre: [0.652, 2.343, 1.37, 0.821, 1.31], c: 0.789 },
  { centre: [5.558, 1.272, 5.756, 9.857, 2.279], c: 0.36 },
  { centre: [3.352, 7.549, 9.817, 9.437, 8.687], c: 0.369 },
  { centre: [8.798, 0.88, 2.37, 0.168, 1.701], c: 0.992 },
  { centre: [1.46, 8.057, 1.336, 7.217, 7.914], c: 0.332 },
  { centre: [0.432, 8.645, 8.774, 0.249, 8.081], c: 0.817 },
  { centre: [0.679, 2.8, 5.523, 3.049, 2.968], c: 0.632 },
  { centre: [4.263, 1.074, 7.286, 5.599, 8.291], c: 0.883 },
  { centre: [9.496, 4.83, 3.15, 8.27, 5.079], c: 0.608 },
  { centre: [4.138, 2.562, 2.532, 9.661, 5.611], c: 0.326 },
];

/** The sample values put the fourth coordinate of the deepest well at 1.867, where the foxholes have 1.863. */
const LANGERMAN = [...FOXHOLES.slice(0, 4), { ...FOXHOLES[4], centre: FOXHOLES[4].centre.with(3, 1.867) }];

const HARTMAN = [
  { depth: 1, steepness: [10, 3, 17, 3.5, 1.7, 8], centre: [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886] },
  { depth: 1.2, steepness: [0.05, 10, 17, 0.1, 8, 14], centre: [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991] },
  { depth: 3, steepness: [3, 3.5, 1.7, 10, 17, 8], centre: [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.665] },
  { depth: 3.2, steepness: [17, 8, 0.05, 10, 0.1, 14], centre: [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381] },
];

const GAUSSIANS = [
  { depth: 0.5, width: 0.1, centre: [0, 0] },
  { depth: 1.2, width: 0.5, centre: [1, 0] },
  { depth: 1, width: 0.5, centre: [0, -0.5] },
  { depth: 1, width: 0.5, centre: [-0.5, 0] },
  { depth: 1.2, width: 0.5, centre: [0, 1] },
];

function shekel(wells: Well[]): Formula {
  return (x) => -sum(wells, ({ centre, c }) => 1 / (c + squaredDistance(x, centre)));
}

export const WELLS: Record<string, Formula> = {
  Hartman6: (x) =>
    -sum(
      HARTMAN,
      ({ depth, steepness, centre }) => depth * exp(-sum(x, (gene, i) => steepness[i] * square(gene - centre[i]))),
    ),
  Modlangerman: (x) =>
    -sum(LANGERMAN, ({ centre, c }) => {
      const d = squaredDistance(x, centre);
      return c * exp(-d / PI) * cos(PI * d);
    }),
  MultiGauss: (x) =>
    -sum(GAUSSIANS, ({ depth, width, centre }) => depth * exp(-squaredDistance(x, centre) / square(width))),
  Shekel5: shekel(SHEKEL.slice(0, 5)),
  Shekel7: shekel(SHEKEL.slice(0, 7)),
  Shekel10: shekel(SHEKEL),
  Shekelfox5: shekel(FOXHOLES),
};
