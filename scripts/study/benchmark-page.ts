import type { Card, Layer, Page } from "../../report/page.js";
import { scoreAxis } from "../../report/scale.js";
import { formatCount, plural } from "../../report/text.js";
import { type BenchmarkStudy, solvedBy } from "./benchmark-runs.js";
import { shareSolved } from "./suite.js";

/** The paper's figure 14, and the shares of runs that find each minimum. */
export function benchmarkPage({ budget, tolerance, variants, functions, griewank }: BenchmarkStudy): Page {
  const names = variants.map(({ name }) => name);
  const boxes = names.map((name, colour): Layer => {
    const y = griewank.scores[name];
    return { kind: "boxes", colour, x: y.map(() => name), y };
  });
  const inR = (y: number[]): Layer => ({
    kind: "points",
    label: "the R package GA",
    colour: "ink",
    pattern: 3,
    x: names,
    y,
  });
  const cards: Card[] = [
    {
      kind: "figure",
      title: "Final scores on Griewank",
      note: `${plural(griewank.scores.GA.length, "run")} of each variant. The R package is shown by its median.`,
      x: {},
      y: scoreAxis("score (lower is better)", boxes),
      layers: [...boxes, inR(variants.map(({ r }) => r.griewankMedian))],
    },
    {
      kind: "figure",
      title: `Runs that find the minimum, over ${plural(functions.length, "function")}`,
      note: `A run has found it when it ends within ${tolerance}.`,
      x: {},
      y: { label: "share of runs" },
      layers: [
        { kind: "bars", label: "atoll", colour: 0, x: names, y: names.map((name) => solvedBy(name, functions)) },
        inR(variants.map(({ r }) => r.solved)),
      ],
    },
    {
      kind: "table",
      title: "Share of runs that find the minimum",
      wide: true,
      head: ["function", "genes", ...names],
      right: [1, ...names.map((_, i) => i + 2)],
      rows: functions.map(({ name, genes, minimum, scores }) => [
        ...[name, String(genes)],
        ...names.map((variant) => shareSolved(scores[variant], minimum).toFixed(2)),
      ]),
    },
  ];
  const detail = `${plural(variants.length, "variant")} · ${formatCount(budget)} evaluations a run`;
  return {
    title: "Benchmark study · atoll report",
    kind: "report",
    blocks: [{ kind: "heading", text: "Benchmark study", detail }, ...cards],
  };
}
