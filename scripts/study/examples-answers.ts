// The right answers for the paper's studies, whose data cannot be shipped and is read from beside the project.
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Problem, Result } from "atoll-ga";
import { loadProblem } from "atoll-ga/cluster";
import { arimaFitter } from "../../examples/arima/fit.js";

const fromRoot = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const sharedFile = (name: string): string => fromRoot(`../shared/data/${name}`);
export const HAS_DATA = existsSync(sharedFile(""));
export const NO_DATA = "../shared/data is absent";

export interface Study {
  name: string;
  example: string;
  /** Files in ../shared/data, by the name that the example asks for. */
  data: Record<string, string>;
  /** How far the score is from the best possible. */
  gap(best: Result["best"]): number;
  passes(best: Result["best"]): boolean;
}

export const exampleFile = (name: string): string => fromRoot(`examples/${name}.ts`);

export function dataOf({ data }: Study): Record<string, string> {
  return Object.fromEntries(Object.entries(data).map(([name, file]) => [name, sharedFile(file)]));
}

export const load = (study: Study): Promise<Problem> =>
  loadProblem(exampleFile(study.example), { data: dataOf(study) });

const near = (value: number, printed: number, unit: number): boolean => Math.abs(value - printed) <= unit / 2;

function portfolio(file: string, variance: number): Study {
  const gap: Study["gap"] = ({ fitness }) => Math.abs(fitness + variance);
  return {
    name: file,
    example: "portfolio",
    data: { returns: `${file}.csv` },
    gap,
    passes: (best) => gap(best) <= 1e-9,
  };
}

function tour(name: string, optimum: number, allowed: number): Study {
  const gap: Study["gap"] = ({ fitness }) => Math.abs(fitness / optimum - 1);
  return { name, example: "tsp", data: { cities: `tsplib/${name}.tsp` }, gap, passes: (best) => gap(best) <= allowed };
}

type Models = Record<"oneChange" | "noChange", { logLikelihood: number; bic: number }>;

export const STUDIES: Study[] = [
  portfolio("returns-paper", 0.00049345218),
  portfolio("returns-split-adjusted", 0.00045112105),
  {
    name: "coal",
    example: "change-point",
    data: {},
    gap: ({ fitness }) => Math.abs(fitness + 168.86),
    passes({ fitness, decoded }) {
      const { oneChange, noChange } = decoded as Models;
      const found = [fitness, oneChange.bic, noChange.logLikelihood, noChange.bic];
      return [-168.86, -351.88, -203.86, -412.43].every((printed, i) => near(found[i], printed, 0.01));
    },
  },
  {
    name: "gnp",
    example: "arima",
    data: { series: "gnp.csv" },
    gap: ({ fitness }) => Math.abs(fitness + 2259.615),
    passes: ({ fitness, genes }) => genes.join("") === "01111001" && near(fitness, -2259.615, 0.001),
  },
  tour("berlin52", 7542, 0),
  tour("kroA100", 21282, 0),
  tour("pcb442", 50778, 0.02),
];

function numbersIn(file: string): number[][] {
  const lines = readFileSync(sharedFile(file), "utf8").trim().split("\n");
  return lines.slice(1).map((line) => line.split(",").map(Number));
}

export const gnpFitter = () => arimaFitter(numbersIn("gnp.csv").map(([, value]) => value));

/** Our log-likelihood and R's, for each order with p + q up to 4 on which R converged. */
export function besideR(): { order: string; ours: number; theirs: number }[] {
  const fitOrder = gnpFitter();
  return numbersIn("gnp-arima-reference.csv")
    .filter(([p, , q, , , converged]) => converged === 1 && p + q <= 4)
    .map(([p, d, q, theirs]) => ({
      order: `(${p},${d},${q})`,
      ours: fitOrder([p, d, q])?.logLikelihood ?? NaN,
      theirs,
    }));
}
