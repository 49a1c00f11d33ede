import { catchment, impedance, solarCell, yieldCurve } from "./tasks/calibration.js";
import { batchReactor, cartPole, pid, stirredTank } from "./tasks/control.js";
import { cantilever, coating, linkage, truss } from "./tasks/design.js";
import { drug, epidemic, fermentation, glucose, infection, nerve, pinene, predatorPrey } from "./tasks/dynamics.js";
import { antennas, depots, wells, windFarm } from "./tasks/layout.js";

/**
 * Each half has four differential equations, and two each of other fits, control, layout and design. No constant of a
 * search may be chosen by its scores on the untuned half.
 */
export const HALVES = {
  tuning: [
    ...[predatorPrey, pinene, epidemic, glucose],
    ...[solarCell, yieldCurve, cartPole, stirredTank, windFarm, depots, coating, cantilever],
  ],
  untuned: [
    ...[nerve, fermentation, infection, drug],
    ...[catchment, impedance, pid, batchReactor, antennas, wells, truss, linkage],
  ],
};

export type Half = keyof typeof HALVES;
