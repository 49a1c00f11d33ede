// Models whose structure is chosen together with their numbers.
import { Random } from "../../../src/random/random.js";
import { normal, spaced, square } from "../models/tasks/task.js";
import { choice, integer, logInteger, logReal, mixedTask, real } from "./task.js";

const demand = Random.of(1960);
let trend = 100;
const SALES = Array.from({ length: 144 }, (_, month) => {
  trend += 1.2 * Math.cos(month / 30) + 0.6 + normal(demand);
  return trend * (1 + (0.15 + month / 1500) * Math.sin((month * Math.PI) / 6)) * (1 + 0.015 * normal(demand));
});

/** Holt and Winters's exponential smoothing, scored by its error one month ahead. */
export const forecast = mixedTask(
  "forecast",
  {
    level: real(0.01, 1),
    trend: choice("none", "linear", "damped"),
    slope: { ...logReal(0.001, 1), when: { trend: ["linear", "damped"] } },
    damping: { ...real(0.7, 1), when: { trend: ["damped"] } },
    season: choice("none", "added", "multiplied"),
    period: { ...integer(6, 14), when: { season: ["added", "multiplied"] } },
    seasonal: { ...real(0.01, 1), when: { season: ["added", "multiplied"] } },
  },
  (x) => {
    const { slope = 0, damping = 1, period = 1, seasonal = 0 } = x;
    const multiplied = x.season === "multiplied";
    const without = (value: number, part: number) => (multiplied ? value / part : value - part);
    let level = SALES.slice(0, period).reduce((sum, value) => sum + value) / period;
    const seasons = SALES.slice(0, period).map((value) => without(value, level));
    let [growth, error] = [0, 0];
    for (let month = period; month < SALES.length; month++) {
      const [sold, season, expected] = [SALES[month], seasons[month % period], level + damping * growth];
      if (month >= 24) error += square(sold - (multiplied ? expected * season : expected + season));
      const next = expected + x.level * (without(sold, season) - expected);
      growth = damping * growth + slope * (next - expected);
      level = next;
      seasons[month % period] += seasonal * (without(sold, level) - season);
    }
    return Math.sqrt(error / (SALES.length - 24));
  },
);

const INDICES = { MgF2: 1.38, Al2O3: 1.63, ZrO2: 2.05, TiO2: 2.35 };
const material = choice("MgF2", "Al2O3", "ZrO2", "TiO2");
const WAVELENGTHS = spaced(16, 420, 720);

/** Two to four layers on glass, from the outside in, each of some material. The score is the percentage reflected. */
export const layers = mixedTask(
  "layers",
  {
    count: integer(2, 4),
    material1: material,
    thickness1: real(10, 160),
    material2: material,
    thickness2: real(10, 160),
    material3: { ...material, when: { count: [3, 4] } },
    thickness3: { ...real(10, 160), when: { count: [3, 4] } },
    material4: { ...material, when: { count: [4] } },
    thickness4: { ...real(10, 160), when: { count: [4] } },
  },
  (x) => {
    const materials = [x.material1, x.material2, x.material3, x.material4];
    const thicknesses = [x.thickness1, x.thickness2, x.thickness3, x.thickness4];
    let reflected = 0;
    for (const wavelength of WAVELENGTHS) {
      // This is the stack's complex admittance, built up from the glass.
      let [a, b] = [1.52, 0];
      for (let layer = x.count - 1; layer >= 0; layer--) {
        const index = INDICES[materials[layer] ?? "MgF2"];
        const phase = (2 * Math.PI * index * (thicknesses[layer] ?? 0)) / wavelength;
        const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
        const [p, q, r, s] = [a * cos, b * cos + index * sin, cos - (b * sin) / index, (a * sin) / index];
        [a, b] = [(p * r + q * s) / (r * r + s * s), (q * r - p * s) / (r * r + s * s)];
      }
      reflected += (square(1 - a) + b * b) / (square(1 + a) + b * b);
    }
    return (100 * reflected) / WAVELENGTHS.length;
  },
);

/** A stock of one item under one of three ordering rules, simulated for a year of the same random demand. */
export const inventory = mixedTask(
  "inventory",
  {
    rule: choice("fixed-lot", "up-to", "forecast"),
    supplier: choice("near", "far", "overseas"),
    review: integer(1, 14),
    reorder: { ...logInteger(10, 1000), when: { rule: ["fixed-lot", "up-to"] } },
    lot: { ...integer(25, 1000), step: 25, when: { rule: ["fixed-lot"] } },
    headroom: { ...logReal(10, 1000), when: { rule: ["up-to"] } },
    smoothing: { ...logReal(0.01, 1), when: { rule: ["forecast"] } },
    cover: { ...real(1, 30), when: { rule: ["forecast"] } },
  },
  ({ rule, supplier, review, reorder = 0, lot = 0, headroom = 0, smoothing = 0, cover = 0 }) => {
    const [lead, price, fee] = { near: [2, 1.2, 30], far: [6, 1, 40], overseas: [14, 0.85, 80] }[supplier];
    const [random, arriving] = [Random.of(1913), new Float64Array(400)];
    let [stock, position, expected, cost] = [200, 200, 20, 0];
    for (let day = 0; day < 365; day++) {
      const wanted = Math.max(0, 20 + 12 * Math.sin(day / 29) + 5 * normal(random));
      stock += arriving[day] - wanted;
      position -= wanted;
      expected += smoothing * (wanted - expected);
      cost += price * wanted + (stock > 0 ? 0.04 * stock : -0.6 * stock);
      if (day % review > 0 || (rule !== "forecast" && position > reorder)) continue;
      const order = rule === "fixed-lot" ? lot : (rule === "up-to" ? reorder + headroom : cover * expected) - position;
      if (order <= 0) continue;
      arriving[day + lead] += order;
      position += order;
      cost += fee;
    }
    return cost / 365;
  },
);
