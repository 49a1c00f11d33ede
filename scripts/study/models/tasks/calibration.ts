// Models other than differential equations, fitted to noisy data.
import { Random } from "../../../../src/random/random.js";
import { fitting, spaced, square } from "./task.js";

const VOLTAGES = spaced(26, -0.2, 0.59);

/** The single-diode model of a solar cell. Its current is implicit, and Newton's method may not find it in time. */
export const solarCell = fitting({
  name: "solar-cell",
  bounds: [
    [0.5, 1],
    [0.01, 1],
    [1.2, 2],
    [0, 0.2],
    [10, 100],
  ],
  truth: [0.7608, 0.323, 1.481, 0.0364, 53.7],
  noise: 0.002,
  loss: "root mean square",
  predict([light, microamps, ideality, series, shunt], out) {
    const thermal = 0.02638 * ideality;
    let current = light;
    for (const voltage of VOLTAGES) {
      for (let round = 0, change = 1; Math.abs(change) > 1e-10; round++) {
        if (round === 12) return false;
        const inner = voltage + current * series;
        const diode = 1e-6 * microamps * Math.exp(inner / thermal);
        change =
          (light - diode + 1e-6 * microamps - inner / shunt - current) / (1 + series * (diode / thermal + 1 / shunt));
        current += change;
      }
      out.push(current);
    }
    return true;
  },
});

const MATURITIES = [0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30];

/** Nelson, Siegel and Svensson's curve of interest rates, with absolute errors. */
export const yieldCurve = fitting({
  name: "yield-curve",
  bounds: [
    [0, 8],
    [-6, 6],
    [-10, 10],
    [-10, 10],
    [0.2, 4],
    [4, 20],
  ],
  truth: [2.6, -1.9, -2.4, 6.5, 1.1, 11],
  noise: 0.02,
  loss: "absolute",
  predict([level, slope, hump, secondHump, short, long], out) {
    for (const years of MATURITIES) {
      const [a, b] = [Math.exp(-years / short), Math.exp(-years / long)];
      const [meanA, meanB] = [((1 - a) * short) / years, ((1 - b) * long) / years];
      out.push(level + slope * meanA + hump * (meanA - a) + secondHump * (meanB - b));
    }
    return true;
  },
});

const weather = Random.of(1985);
const RAIN = Array.from({ length: 200 }, () => (weather.uniform() < 0.35 ? -14 * Math.log(weather.double()) : 0));

/** HYMOD, which turns rain into a river's flow through a soil store, three quick tanks and a slow one. */
export const catchment = fitting({
  name: "catchment",
  bounds: [
    [50, 500],
    [0.1, 2],
    [0.1, 0.99],
    [0.001, 0.1],
    [0.1, 0.9],
  ],
  truth: [210, 0.55, 0.68, 0.03, 0.46],
  noise: 0.15,
  loss: "root mean square",
  predict([deepest, spread, quickShare, slowRate, quickRate], out) {
    const capacity = deepest / (1 + spread);
    const tanks = [0, 0, 0];
    let [soil, slow] = [0.4 * capacity, 20];
    for (const rain of RAIN) {
      let excess = 0;
      if (rain > 0) {
        const dry = Math.exp(Math.log(1 - soil / capacity) / (1 + spread)) - rain / deepest;
        const wetter = dry > 0 ? capacity * (1 - Math.exp((1 + spread) * Math.log(dry))) : capacity;
        excess = rain - (wetter - soil);
        soil = wetter;
      }
      soil -= (3 * soil) / capacity;
      slow += (1 - quickShare) * excess;
      let flow = quickShare * excess;
      for (let k = 0; k < 3; k++) {
        tanks[k] += flow;
        flow = quickRate * tanks[k];
        tanks[k] -= flow;
      }
      out.push(flow + slowRate * slow);
      slow -= slowRate * slow;
    }
    return true;
  },
});

const LOG_FREQUENCIES = spaced(25, -2, 11);

/** A battery's impedance: a resistor, two depressed arcs and a Warburg tail. The time constants are logarithms. */
export const impedance = fitting({
  name: "impedance",
  bounds: [
    [5, 40],
    [2, 40],
    [-4.5, -2.5],
    [0.5, 1],
    [5, 80],
    [-2.5, 0],
    [0.5, 1],
    [0, 10],
  ],
  truth: [17, 11, -3.4, 0.82, 31, -1.3, 0.74, 2.8],
  noise: 0.25,
  loss: "squares",
  predict(x, out) {
    const turns = [x[3], x[6]].map((exponent) => [
      Math.cos((exponent * Math.PI) / 2),
      Math.sin((exponent * Math.PI) / 2),
    ]);
    for (const logFrequency of LOG_FREQUENCIES) {
      const tail = x[7] * Math.exp(-0.5 * logFrequency);
      let [real, imaginary] = [x[0] + tail, tail];
      for (let arc = 0; arc < 2; arc++) {
        const size = Math.exp(x[3 + 3 * arc] * (logFrequency + Math.LN10 * x[2 + 3 * arc]));
        const [a, b] = [1 + size * turns[arc][0], size * turns[arc][1]];
        const scale = x[1 + 3 * arc] / (square(a) + square(b));
        real += scale * a;
        imaginary += scale * b;
      }
      out.push(real, imaginary);
    }
    return true;
  },
});
