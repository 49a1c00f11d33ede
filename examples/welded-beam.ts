// A bar is welded to a wall, and carries 6,000 lb at 14 inches. How stiff can it be made for each cost? The formulas are
// those of Deb and Sundar, "Reference point based multi-objective optimization using evolutionary algorithms" (2006). The
// cheapest beam that holds costs 2.381, and the stiffest bends by 0.000439 inches.
import { defineProblem } from "atoll-ga";

const LOAD = 6000;
const SPAN = 14;

export default defineProblem({
  genome: {
    type: "real",
    names: ["weld", "overlap", "height", "width"],
    lower: [0.125, 0.1, 0.1, 0.125],
    upper: [5, 10, 10, 5],
  },
  fitness([weld, overlap, height, width]) {
    // The weld is sheared by the load itself, and by the load's moment about the weld's centre.
    const throat = Math.SQRT2 * weld * overlap;
    const arm = Math.hypot(overlap, weld + height) / 2;
    const direct = LOAD / throat;
    const twisting = (LOAD * (SPAN + overlap / 2) * arm) / (throat * (overlap ** 2 / 12 + (weld + height) ** 2 / 4));
    return {
      cost: 1.10471 * weld ** 2 * overlap + 0.04811 * height * width * (SPAN + overlap),
      deflection: 2.1952 / (height ** 3 * width),
      shear: Math.sqrt(direct ** 2 + twisting ** 2 + (direct * twisting * overlap) / arm),
      bending: (6 * LOAD * SPAN) / (width * height ** 2),
      bucklingLoad: 64746.022 * (1 - 0.0282346 * height) * height * width ** 3,
    };
  },
  objectives: { cost: "minimize", deflection: "minimize" },
  subjectTo: { shear: { max: 13_600 }, bending: { max: 30_000 }, bucklingLoad: { min: LOAD } },
  // A weld cannot be thicker than the bar, and no simulation is needed to see that.
  constraints: ([weld, , , width]) => weld - width,
  settings: { algorithm: "auto", maxEvaluations: 10_000 },
});
