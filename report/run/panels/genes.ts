import type { GeneColumn } from "../../history/genes.js";
import type { Point } from "../../history/sample.js";
import type { Card, Layer, Multiples } from "../../page.js";
import { drawn, scoreAxis } from "../../scale.js";
import type { RunView } from "../view.js";
import {
  chosenGenes,
  radiusFor,
  scoreName,
  sentences,
  shortened,
  sortedPoints,
  thinningNote,
  tipOf,
} from "./points.js";

const MOST_PANELS = 12;
const MOST_POINTS = 1000;
const MOST_UNSCORED = 200;
const LEAST_POINTS = 3;
const MOST_TIPS = 200;
const MOST_LEVELS = 255;

/** Draws the score against each gene. */
export function geneCards(view: RunView): Card[] {
  const { digest } = view.history;
  const { champion, count } = digest;
  const { feasible, broken, ruledOut, penalised, penaltyLabel, failed, shown } = sortedPoints(
    digest,
    MOST_POINTS,
    MOST_UNSCORED,
  );
  if (feasible.length + broken.length < LEAST_POINTS) return [];
  const radius = Math.min(2.6, radiusFor(2 * feasible.length));
  const half = feasible.length >> 1;
  const series: [Omit<Layer, "x" | "y">, Point[]][] = [
    [{ kind: "points", label: "infeasible", colour: "faint", pattern: 1, radius }, broken],
    [{ kind: "points", label: "earlier", colour: 2, pattern: 2, radius }, feasible.slice(0, half)],
    [{ kind: "points", label: "later", colour: 0, radius }, feasible.slice(half)],
    [{ kind: "points", label: "best", colour: 1, pattern: 4, radius: 5 }, champion ? [champion] : []],
    [{ kind: "ticks", label: "ruled out by the constraints", colour: "faint" }, ruledOut],
    [{ kind: "ticks", label: penaltyLabel, colour: 4 }, penalised],
    [{ kind: "ticks", label: "failed", colour: "bad" }, failed],
  ];
  const panelOf = (gene: number): Multiples["panels"][number] => {
    const column = digest.columns[gene];
    const layers = series.flatMap(([style, all]): Layer[] => {
      const points = all.filter(
        ({ genes }) => !Number.isNaN(genes[gene]) && !(column.levels && genes[gene] >= MOST_LEVELS),
      );
      if (points.length === 0) return [];
      const x = points.map((point) => placeOf(column, point, gene));
      if (style.kind === "ticks") return [{ ...style, x }];
      const tips = count <= MOST_TIPS ? points.map((point) => tipOf(digest, point)) : undefined;
      return [{ ...style, x, y: points.map(({ score }) => drawn(score)), tips }];
    });
    const levels = column.levels?.slice(0, MOST_LEVELS).map(shortened);
    return { x: { label: shortened(column.name), log: column.log, levels }, layers };
  };
  const chosen = chosenGenes(digest, MOST_PANELS);
  const panels = chosen.genes.map(panelOf).filter(({ layers }) => layers.some(({ y }) => y));
  if (panels.length === 0) return [];
  const y = scoreAxis(
    scoreName(view),
    panels.flatMap(({ layers }) => layers),
  );
  const note = sentences(chosen.note, thinningNote(shown, count));
  return [{ kind: "multiples", title: "Score against each gene", note, wide: true, y, panels }];
}

/** The points of one choice are spread sideways, by the golden ratio, so that they do not hide each other. */
function placeOf({ levels }: GeneColumn, { genes, count }: Point, gene: number): number {
  return Number((levels ? genes[gene] + 0.5 * (((count * 0.618034) % 1) - 0.5) : genes[gene]).toPrecision(6));
}
