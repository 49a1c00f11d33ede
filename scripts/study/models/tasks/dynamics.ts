// Differential equations fitted to noisy data.
import { fitting, integrate, type Rates } from "./task.js";

/** Lotka and Volterra's hares and lynxes: four rates and the two first counts. */
export const predatorPrey = fitting({
  name: "predator-prey",
  bounds: [
    [0.2, 1],
    [0.01, 0.06],
    [0.4, 1.5],
    [0.01, 0.06],
    [15, 50],
    [2, 10],
  ],
  truth: [0.55, 0.028, 0.8, 0.024, 33, 6],
  noise: 3,
  loss: "root mean square",
  predict([birth, predation, death, growth, hares, lynxes], out) {
    const rates: Rates = (_, y, dy) => {
      dy[0] = y[0] * (birth - predation * y[1]);
      dy[1] = y[1] * (growth * y[0] - death);
    };
    return integrate(rates, [hares, lynxes], 20, 80, (step, y) => step % 4 === 0 && out.push(y[0], y[1]));
  },
});

/** The five first-order reactions by which alpha-pinene isomerises, with time in units of 100,000 minutes. */
export const pinene = fitting({
  name: "pinene",
  bounds: [
    [0, 20],
    [0, 20],
    [0, 20],
    [0, 100],
    [0, 50],
  ],
  truth: [5.93, 2.96, 2.05, 27.5, 4],
  noise: 0.7,
  loss: "squares",
  predict([a, b, c, d, e], out) {
    const rates: Rates = (_, y, dy) => {
      dy[0] = -(a + b) * y[0];
      dy[1] = a * y[0];
      dy[2] = b * y[0] - (c + d) * y[2] + e * y[4];
      dy[3] = c * y[2];
      dy[4] = d * y[2] - e * y[4];
    };
    const observe = (step: number, y: Float64Array) => step % 5 === 0 && out.push(y[0], y[1], y[2], y[3], y[4]);
    return integrate(rates, [100, 0, 0, 0, 0], 0.36, 50, observe);
  },
});

/** An SEIR epidemic whose contacts fall on some day, fitted to the logarithms of cases and of people ill. */
export const epidemic = fitting({
  name: "epidemic",
  bounds: [
    [0.2, 1.5],
    [0.1, 0.6],
    [0.05, 0.4],
    [0.05, 0.8],
    [15, 60],
    [0, 3],
    [0.05, 1],
  ],
  truth: [0.62, 0.22, 0.17, 0.21, 36, 1.4, 0.35],
  noise: 0.12,
  loss: "squares",
  predict([contact, onset, recovery, remaining, day, logSeeds, reported], out) {
    const rates: Rates = (t, y, dy) => {
      const infections = (contact * (remaining + (1 - remaining) / (1 + Math.exp((t - day) / 3))) * y[0] * y[2]) / 1e6;
      dy[0] = -infections;
      dy[1] = infections - onset * y[1];
      dy[2] = onset * y[1] - recovery * y[2];
    };
    const seeds = Math.exp(Math.LN10 * logSeeds);
    const observe = (step: number, y: Float64Array) =>
      step % 3 === 0 && out.push(Math.log(1 + reported * onset * y[1]), Math.log(1 + y[2]));
    return integrate(rates, [1e6, seeds, seeds], 90, 72, observe);
  },
});

/** Bergman's minimal model of glucose and insulin after an injection of glucose. */
export const glucose = fitting({
  name: "glucose",
  bounds: [
    [0.005, 0.08],
    [0.005, 0.1],
    [1, 15],
    [200, 380],
    [0.05, 0.5],
    [0.0005, 0.01],
    [70, 140],
    [100, 500],
  ],
  truth: [0.026, 0.025, 5, 285, 0.27, 0.0035, 92, 360],
  noise: 3,
  loss: "root mean square",
  predict([uptake, decay, sensitivity, glucose0, clearance, release, threshold, insulin0], out) {
    const rates: Rates = (t, y, dy) => {
      dy[0] = uptake * (90 - y[0]) - y[1] * y[0];
      dy[1] = decay * (1e-4 * sensitivity * (y[2] - 8) - y[1]);
      dy[2] = release * Math.max(0, y[0] - threshold) * t - clearance * (y[2] - 8);
    };
    const observe = (step: number, y: Float64Array) => (step < 8 || step % 5 === 0) && out.push(y[0], y[2]);
    return integrate(rates, [glucose0, 0, insulin0], 160, 80, observe);
  },
});

/** FitzHugh and Nagumo's spiking nerve, with its first state unknown. */
export const nerve = fitting({
  name: "nerve",
  bounds: [
    [-0.5, 0.8],
    [-0.3, 0.9],
    [1, 5],
    [-2, 0.5],
    [0, 2],
  ],
  truth: [0.2, 0.2, 3, -1, 1],
  noise: 0.15,
  loss: "squares",
  predict([a, b, c, voltage, recovery], out) {
    const rates: Rates = (_, y, dy) => {
      dy[0] = c * (y[0] - (y[0] * y[0] * y[0]) / 3 + y[1]);
      dy[1] = -(y[0] - a + b * y[1]) / c;
    };
    return integrate(rates, [voltage, recovery], 15, 120, (step, y) => step % 4 === 0 && out.push(y[0], y[1]));
  },
});

/** A batch fermentation with Monod's growth and Luedeking and Piret's product. Too stiff a case fails. */
export const fermentation = fitting({
  name: "fermentation",
  bounds: [
    [0.1, 0.7],
    [0.5, 10],
    [0.2, 0.8],
    [0, 0.08],
    [0, 2],
    [0, 0.15],
    [0.05, 0.6],
  ],
  truth: [0.33, 3.2, 0.46, 0.018, 0.75, 0.04, 0.22],
  noise: 0.25,
  loss: "root mean square",
  predict([fastest, saturation, cellYield, death, linked, unlinked, inoculum], out) {
    let negative = false;
    const rates: Rates = (_, y, dy) => {
      const growth = (fastest * y[1] * y[0]) / (saturation + y[1]);
      negative ||= y[1] < -0.5 * saturation;
      dy[0] = growth - death * y[0];
      dy[1] = -growth / cellYield;
      dy[2] = linked * growth + unlinked * y[0];
    };
    const observe = (step: number, y: Float64Array) => step % 8 === 0 && out.push(y[0], y[1], y[2]);
    return integrate(rates, [inoculum, 20, 0], 24, 120, observe) && !negative;
  },
});

/** An infection limited by its target cells, fitted to log titres. Three genes are logarithms. */
export const infection = fitting({
  name: "infection",
  bounds: [
    [-5.5, -4],
    [1, 8],
    [0.5, 6],
    [-2.5, -1],
    [1, 8],
    [-2, 1],
  ],
  truth: [-4.6, 4, 2.6, -1.7, 3.5, -0.8],
  noise: 0.2,
  loss: "squares",
  predict([logInfection, eclipse, death, logProduction, clearance, logDose], out) {
    const [infect, produce, dose] = [logInfection, logProduction, logDose].map((v) => Math.exp(Math.LN10 * v));
    // The first state is the logarithm of the share of cells left, which keeps the equations from being stiff.
    const rates: Rates = (_, y, dy) => {
      dy[0] = -infect * y[3];
      dy[1] = infect * 4e8 * Math.exp(y[0]) * y[3] - eclipse * y[1];
      dy[2] = eclipse * y[1] - death * y[2];
      dy[3] = produce * y[2] - clearance * y[3];
    };
    const observe = (step: number, y: Float64Array) =>
      step % 6 === 0 && out.push(Math.log10(0.1 + Math.abs(y[3])), Math.log10(1 + Math.abs(y[2])));
    return integrate(rates, [0, 0, 0, dose], 7, 84, observe);
  },
});

/** A drug taken by mouth, in two compartments, with Michaelis and Menten's elimination. Two doses are given. */
export const drug = fitting({
  name: "drug",
  bounds: [
    [0.3, 3],
    [5, 50],
    [2, 40],
    [0.5, 15],
    [0.05, 1.2],
    [0.02, 0.8],
  ],
  truth: [1.1, 18, 14, 4.5, 0.45, 0.16],
  noise: 0.06,
  loss: "squares",
  predict([absorption, volume, fastest, saturation, outward, inward], out) {
    const rates: Rates = (_, y, dy) => {
      const level = Math.max(0, y[1]) / volume;
      dy[0] = -absorption * y[0];
      dy[1] = absorption * y[0] - (fastest * level) / (saturation + level) - outward * y[1] + inward * y[2];
      dy[2] = outward * y[1] - inward * y[2];
    };
    const observe = (step: number, y: Float64Array) =>
      (step < 7 || step % 6 === 0) && out.push(Math.log(0.02 + y[1] / volume));
    return [100, 500].every((dose) => integrate(rates, [dose, 0, 0], 24, 60, observe));
  },
});
