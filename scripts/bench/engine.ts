import type { EngineCase, EngineFigures } from "./engine-case.js";
import { alternately, inFreshProcess, printTable, verdict } from "./measure.js";
import { compileWithPagmo, runPagmo } from "./pagmo.js";

const figures = (engineCase: EngineCase, flags?: string[]): EngineFigures =>
  inFreshProcess("scripts/bench/engine-case.ts", engineCase, flags);

/** What pagmo-sga.cpp sets. Its survivors are the best of parents and children, where ours are the default elites. */
const PAGMO_OPERATORS = { selection: "tournament", crossover: "single-point", crossoverRate: 1, mutationRate: 0.1 };

export async function besidePagmo(): Promise<void> {
  const pagmo = compileWithPagmo("scripts/bench/pagmo-sga.cpp");
  if (!pagmo) return;
  const rows: (string | number)[][] = [["genes, population", "pagmo", "atoll", "ratio", "at least 2.4"]];
  for (const [genes, population] of [
    [10, 50],
    [30, 200],
    [30, 2000],
  ]) {
    const generations = 4e6 / population;
    const settings = { ...PAGMO_OPERATORS, population, generations };
    const [theirs, ours] = await alternately(
      7,
      () => Number(runPagmo(pagmo, genes, population, generations)),
      () => figures({ type: "real", genes, fitness: "rastrigin", settings }).microseconds,
    );
    rows.push([`${genes}, ${population}`, theirs, ours, theirs / ours, verdict(theirs / ours >= 2.4)]);
  }
  printTable("Rastrigin through optimize(), trace on: microseconds per individual and generation", rows);
}

export function defaultOperators(): void {
  const sizes = [
    [30, 200],
    [30, 20_000],
    [3000, 200],
  ];
  const rows: (string | number)[][] = [
    ["genome", ...sizes.map((size) => size.join(", ")), "population x100", "genes x100", "in bounds"],
  ];
  for (const type of ["binary", "integer", "real", "permutation"] as const) {
    const [base, crowded, long] = sizes.map(([genes, population]) => {
      const settings = { population, generations: Math.round(6e7 / genes / population) };
      return figures({ type, genes, fitness: "ends", settings }).microseconds;
    });
    // Per individual, n log n allows log(20,000) / log(200) = 1.9 times. Twice that leaves room for cache misses.
    rows.push([
      type,
      base,
      crowded,
      long,
      crowded / base,
      long / base,
      verdict(crowded / base < 3.8 && long / base < 200),
    ]);
  }
  printTable(
    "Default operators with a free fitness, by genes and population: microseconds per individual and generation",
    rows,
  );
}

export function memory(): void {
  const weigh = (genes: number, settings: EngineCase["settings"], weighAt: number[]): EngineFigures =>
    figures({ type: "real", genes, fitness: "ends", settings, weighAt }, ["--expose-gc"]);
  const { megabytes, traceRows } = weigh(10, { population: 100, islands: 4, generations: 1e6 }, [1e4, 1e5, 1e6]);
  printTable("Megabytes held by four islands, by generation", [
    ["10,000", "100,000", "1,000,000", "trace rows", "flat"],
    [...megabytes, String(traceRows), verdict(megabytes[2] < megabytes[0] + 1)],
  ]);
  const rows = [
    [1000, 1000],
    [10_000, 1000],
    [1000, 10_000],
  ].map(([population, genes]) => {
    const [held] = weigh(genes, { population, generations: 5 }, [5]).megabytes;
    const bytes = (held * 2 ** 20) / population / genes;
    return [`${population} x ${genes}`, held, bytes, verdict(bytes < 20)];
  });
  printTable("Memory by population times genes", [["size", "megabytes", "bytes a gene", "in line"], ...rows]);
}
