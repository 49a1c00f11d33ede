import { orient } from "../../../src/population/population.js";
import { extentOf, type GeneColumn, unitScale } from "../../history/genes.js";
import type { Card, Parallel } from "../../page.js";
import { formatNumber } from "../../text.js";
import type { RunView } from "../view.js";
import { chosenGenes, scoreName, sentences, shortened, thinningNote } from "./points.js";

const MOST_AXES = 12;
const MOST_LINES = 500;
const LEAST_LINES = 10;
const MOST_TICKS = 8;
/** This much of the axis of a conditional field is left for the lines in which it is inactive. */
const INACTIVE_ROOM = 0.25;

type Axis = Parallel["axes"][number];

/** Draws the feasible evaluations in parallel coordinates. Bits are left out, since their lines would all coincide. */
export function parallelCards(view: RunView): Card[] {
  const { digest } = view.history;
  const { champion, columns } = digest;
  const { goal, genome } = view.status;
  if (!champion || columns.length < 2 || genome.type === "binary" || digest.feasible.seen < LEAST_LINES) return [];
  const sample = digest.feasible.points(MOST_LINES);
  const others = sample.filter(({ count }) => count !== champion.count);
  const lines = [champion, ...others.sort((a, b) => orient(goal, (b.score as number) - (a.score as number)) || 0)];
  const chosen = chosenGenes(digest, MOST_AXES);
  const axes = [
    rankAxis(
      `${scoreName(view)}, by rank`,
      lines.map(({ score }) => score as number),
    ),
    ...chosen.genes.flatMap((gene) =>
      geneAxis(
        columns[gene],
        lines.map(({ genes }) => genes[gene]),
      ),
    ),
  ];
  const [tenth, half] = [0.1, 0.5].map((share) => Math.max(2, Math.round(share * lines.length)));
  const groups: Parallel["groups"] = [
    { label: "best", colour: 1, lines: 1 },
    { label: "best tenth", colour: 0, lines: tenth - 1 },
    { label: "better half", colour: 2, lines: half - tenth },
    { label: "worse half", colour: "faint", lines: lines.length - half },
  ];
  const note = sentences(
    "Each line is one evaluation. Drag along an axis to pick a range, and click it to let go.",
    chosen.note,
    thinningNote(sample.length, digest.feasible.seen),
  );
  return [{ kind: "parallel", title: "Parallel coordinates", note, wide: true, axes, groups }];
}

const rounded = (place: number): number => Number(place.toFixed(3));

/** Scores are placed by rank, which spreads them evenly however many orders of magnitude they span. */
function rankAxis(label: string, scores: number[]): Axis {
  const last = scores.length - 1;
  const place = (score: number): number => (scores.indexOf(score) + scores.lastIndexOf(score)) / (2 * last);
  const marked = new Set([0, 0.5, 1].map((share) => scores[Math.round(share * last)]));
  return {
    label,
    places: scores.map((score) => rounded(place(score))),
    ticks: [...marked].map((score) => [place(score), formatNumber(score, 4)]),
  };
}

function geneAxis({ name, log, levels }: GeneColumn, values: number[]): Axis[] {
  const [low, high] = extentOf(values);
  if (low > high) return [];
  const inactive = values.some(Number.isNaN);
  const [unit, start] = [unitScale(log, levels ? [low - 0.3, high + 0.3] : [low, high]), inactive ? INACTIVE_ROOM : 0];
  const place = (value: number): number => (Number.isNaN(value) ? 0 : start + (1 - start) * unit(value));
  // The lines of one choice are spread a little, so that they do not hide each other.
  const spread = (line: number): number => (levels ? 0.2 * (line / values.length - 0.5) : 0);
  const every = Math.ceil((high - low + 1) / MOST_TICKS);
  const marked = levels ? [...levels.keys()].filter((i) => i >= low && i <= high && i % every === 0) : [low, high];
  const text = (value: number): string =>
    Number.isNaN(value) ? "inactive" : levels ? shortened(levels[value]) : formatNumber(value, 4);
  return [
    {
      label: `${shortened(name)}${log ? " (log)" : ""}`,
      places: values.map((value, line) => rounded(place(value + spread(line)))),
      ticks: [...new Set(inactive ? [Number.NaN, ...marked] : marked)].map((value) => [place(value), text(value)]),
    },
  ];
}
