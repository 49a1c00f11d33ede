import type { Settings } from "atoll-ga";
import { bestWithin } from "./budget.js";
import { type Benchmark, shareSolved } from "./suite.js";

export const BUDGET = 10_000;

/** How far a variant's share of solved runs may fall below the R package's. */
export const MARGIN = 0.03;

export type VariantName = "GA" | "islands" | "hybrid" | "hybrid islands";

export interface Variant {
  name: VariantName;
  settings: Settings;
  /** The R package GA 3.2.5 with its defaults, on the same budget and 5 seeds a function. */
  r: { solved: number; griewankMedian: number };
}

/** The paper names four islands and no other setting. The defaults are those of the R package. */
export const VARIANTS: Variant[] = [
  { name: "GA", settings: {}, r: { solved: 0.52, griewankMedian: 0.81 } },
  { name: "islands", settings: { islands: 4 }, r: { solved: 0.51, griewankMedian: 0.88 } },
  { name: "hybrid", settings: { localSearch: true }, r: { solved: 0.73, griewankMedian: 0.025 } },
  { name: "hybrid islands", settings: { islands: 4, localSearch: true }, r: { solved: 0.8, griewankMedian: 0.0099 } },
];

export interface FunctionScores {
  name: string;
  genes: number;
  minimum: number;
  /** The final score of each run, for seeds 1, 2 and so on. */
  scores: Record<VariantName, number[]>;
}

/** What `npm run study` writes to .cache/study/benchmark.json. */
export interface BenchmarkStudy {
  budget: number;
  tolerance: number;
  variants: Variant[];
  functions: FunctionScores[];
  griewank: FunctionScores;
}

export async function runVariants(benchmark: Benchmark, seeds: number): Promise<FunctionScores> {
  const scores = {} as FunctionScores["scores"];
  for (const { name, settings } of VARIANTS) {
    scores[name] = [];
    for (let seed = 1; seed <= seeds; seed++)
      scores[name].push(await bestWithin(BUDGET, benchmark, { ...settings, seed }));
  }
  return { name: benchmark.name, genes: benchmark.genome.lower.length, minimum: benchmark.minimum, scores };
}

export function solvedBy(variant: VariantName, functions: readonly FunctionScores[]): number {
  return (
    functions.reduce((sum, { scores, minimum }) => sum + shareSolved(scores[variant], minimum), 0) / functions.length
  );
}
