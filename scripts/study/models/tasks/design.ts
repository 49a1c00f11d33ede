// Engineering designs. Limits enter as penalties, as they do where a simulator prints one number.
import { spaced, square, type Task, times } from "./task.js";

const WAVELENGTHS = spaced(16, 420, 720);

/** The thicknesses, in nanometres, of six layers that keep glass from reflecting, by characteristic matrices. */
export const coating: Task = {
  name: "coating",
  bounds: times<Task["bounds"]>(3, [
    [5, 130],
    [5, 160],
  ]).flat(),
  exact(x) {
    let reflected = 0;
    for (const wavelength of WAVELENGTHS) {
      let [eReal, eImaginary, hReal, hImaginary] = [1, 0, 1.52, 0];
      for (let layer = 0; layer < 6; layer++) {
        const index = layer % 2 ? 1.38 : 2.1;
        const phase = (2 * Math.PI * index * x[layer]) / wavelength;
        const [cos, sin, a, b] = [Math.cos(phase), Math.sin(phase), eReal, eImaginary];
        eReal = cos * a - (sin * hImaginary) / index;
        eImaginary = cos * b + (sin * hReal) / index;
        hReal = cos * hReal - sin * index * b;
        hImaginary = cos * hImaginary + sin * index * a;
      }
      reflected +=
        (square(eReal - hReal) + square(eImaginary - hImaginary)) /
        (square(eReal + hReal) + square(eImaginary + hImaginary));
    }
    return (100 * reflected) / WAVELENGTHS.length;
  },
};

/** The widths and heights, in centimetres, of a cantilever of five steps, with limits on stress, shape and deflection. */
export const cantilever: Task = {
  name: "cantilever",
  bounds: times<Task["bounds"]>(5, [
    [1.5, 5],
    [30, 65],
  ]).flat(),
  exact(x) {
    let [volume, deflection, excess] = [0, 0, 0];
    for (let i = 0; i < 5; i++) {
      const [width, height, far, near] = [x[2 * i], x[2 * i + 1], 500 - 100 * i, 400 - 100 * i];
      volume += 100 * width * height;
      deflection += (50_000 * 4 * (far * far * far - near * near * near)) / (2e7 * width * height * height * height);
      excess += square(Math.max(0, (6 * 50_000 * far) / (width * height * height) / 14_000 - 1));
      excess += square(Math.max(0, height / width / 20 - 1));
    }
    return volume * (1 + 10 * (excess + square(Math.max(0, deflection / 2.7 - 1))));
  },
};

const JOINTS = [
  [720, 360],
  [720, 0],
  [360, 360],
  [360, 0],
  [0, 360],
  [0, 0],
];
const BARS = [
  [4, 2],
  [2, 0],
  [5, 3],
  [3, 1],
  [2, 3],
  [0, 1],
  [4, 3],
  [5, 2],
  [2, 1],
  [3, 0],
].map(([from, to]) => {
  const [east, north] = [JOINTS[to][0] - JOINTS[from][0], JOINTS[to][1] - JOINTS[from][1]];
  const length = Math.sqrt(square(east) + square(north));
  // This is the bar's stretch for a unit of each of the eight free displacements.
  const stretch = new Float64Array(12);
  stretch.set([-east / length, -north / length], 2 * from);
  stretch.set([east / length, north / length], 2 * to);
  return { length, stretch };
});
const stiffness = new Float64Array(64);

/** Solves the ten-bar truss under its two loads, by Gauss's elimination. */
function displacements(areas: readonly number[]): number[] {
  const u = [0, 0, 0, -100, 0, 0, 0, -100];
  stiffness.fill(0);
  BARS.forEach(({ length, stretch }, bar) => {
    for (let i = 0; i < 8; i++) {
      const force = (1e4 * areas[bar] * stretch[i]) / length;
      if (force !== 0) for (let j = 0; j < 8; j++) stiffness[8 * i + j] += force * stretch[j];
    }
  });
  for (let k = 0; k < 8; k++) {
    for (let i = 0; i < 8; i++) {
      if (i === k) continue;
      const factor = stiffness[8 * i + k] / stiffness[9 * k];
      for (let j = k; j < 8; j++) stiffness[8 * i + j] -= factor * stiffness[8 * k + j];
      u[i] -= factor * u[k];
    }
  }
  return u.map((value, i) => value / stiffness[9 * i]);
}

/** The weight of the ten-bar truss, in pounds, with limits on stress and deflection. */
export const truss: Task = {
  name: "truss",
  bounds: times(10, [0.1, 35]),
  exact(areas) {
    const u = displacements(areas);
    let [weight, excess] = [0, 0];
    BARS.forEach(({ length, stretch }, bar) => {
      let longer = 0;
      for (let i = 0; i < 8; i++) longer += stretch[i] * u[i];
      weight += 0.1 * length * areas[bar];
      excess += square(Math.max(0, Math.abs((1e4 * longer) / length) / 25 - 1));
    });
    for (const moved of u) excess += square(Math.max(0, Math.abs(moved) / 2 - 1));
    return weight * (1 + 10 * excess);
  },
};

const PATH = spaced(13, 0, 2 * Math.PI)
  .slice(1)
  .map((turn) => [turn, 2 + 1.1 * Math.cos(turn - 0.5), 3.6 + 0.55 * Math.sin(turn) + 0.15 * Math.cos(2 * turn)]);

/** A four-bar linkage whose coupler should follow a closed path in time with its crank. One that jams fails. */
export const linkage: Task = {
  name: "linkage",
  bounds: [
    [0.3, 1.8],
    [2.5, 6],
    [2.5, 6],
    [3, 6],
    [0, 5],
    [0, 5],
    [-1.5, 1.5],
    [-2, 2],
    [-2, 2],
  ],
  exact([crank, coupler, rocker, ground, along, across, phase, east, north]) {
    let error = 0;
    for (const [turn, wantedEast, wantedNorth] of PATH) {
      const [x, y] = [crank * Math.cos(turn + phase), crank * Math.sin(turn + phase)];
      const diagonal = Math.sqrt(square(ground - x) + square(y));
      const opening = Math.acos((square(coupler) + square(diagonal) - square(rocker)) / (2 * coupler * diagonal));
      const angle = Math.atan2(-y, ground - x) + opening;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      error += square(east + x + along * cos - across * sin - wantedEast);
      error += square(north + y + along * sin + across * cos - wantedNorth);
    }
    return error;
  },
};
