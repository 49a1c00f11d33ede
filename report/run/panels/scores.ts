import type { Point } from "../../history/sample.js";
import type { Card, Layer } from "../../page.js";
import { drawn, scoreAxis } from "../../scale.js";
import { formatCount } from "../../text.js";
import type { RunView } from "../view.js";
import { radiusFor, scoreLabel, sentences, sortedPoints, thinningNote, tipOf } from "./points.js";

/** A longer run gets a log axis, or all its early progress would lie on the edge. */
const LONG_RUN = 50_000;
const MOST_TIPS = 1000;
const MOST_MARKED = 100;

type Score = Pick<Point, "count" | "score">;

/** Draws each evaluation's score, with the best so far. */
export function scoreCards(view: RunView): Card[] {
  const { digest } = view.history;
  const { count, improvementCount } = digest;
  const { feasible, broken, ruledOut, penalised, penaltyLabel, failed, isPenalty, shown, thinned } =
    sortedPoints(digest);
  if (feasible.length + broken.length === 0) return [];
  const extremes = thinned ? digest.extremes : [];
  const scores = distinct([...feasible, ...extremes.filter((score) => !isPenalty(score))]);
  const offScale = distinct([...penalised, ...extremes.filter(isPenalty)]);
  const radius = radiusFor(scores.length + broken.length);
  const tips = (points: Point[]): Pick<Layer, "tips"> =>
    count <= MOST_TIPS ? { tips: points.map((point) => tipOf(digest, point)) } : {};
  const improvements = digest.improvements.filter((score) => !isPenalty(score));
  const last = improvements.at(-1);
  const line = last && last.count < count ? [...improvements, { ...last, count }] : improvements;
  const marked = improvements.length <= MOST_MARKED ? improvements : [];
  const all: Layer[] = [
    { kind: "points", label: "infeasible", colour: "faint", pattern: 1, radius, ...pairs(broken), ...tips(broken) },
    { kind: "points", label: "evaluation", colour: 0, radius, ...pairs(scores), ...tips(feasible) },
    { kind: "lines", label: "best so far", colour: 1, stepped: true, ...pairs(line), tips: [] },
    { kind: "points", label: "best so far", colour: 1, radius: Math.max(2.5, radius), ...pairs(marked), tips: [] },
    { kind: "ticks", label: "ruled out by the constraints", colour: "faint", x: pairs(ruledOut).x },
    { kind: "ticks", label: penaltyLabel, colour: 4, x: pairs(offScale).x },
    { kind: "ticks", label: "failed", colour: "bad", x: pairs(failed).x },
  ];
  const layers = all.filter(({ x }) => x?.length);
  const kept =
    digest.improvements.length === improvementCount
      ? `The line has all ${formatCount(improvementCount)} improvements.`
      : `The line has ${formatCount(improvements.length)} of the ${formatCount(improvementCount)} improvements.`;
  const note = sentences(
    thinningNote(shown, count),
    thinned && `The highest and lowest scores of each stretch are added. ${kept}`,
  );
  const x = { label: "evaluation", log: count > LONG_RUN };
  return [{ kind: "figure", title: "Scores", note, wide: true, x, y: scoreAxis(scoreLabel(view), layers), layers }];
}

function pairs(scores: Score[]): Pick<Layer, "x" | "y"> {
  return { x: scores.map(({ count }) => count), y: scores.map(({ score }) => drawn(score)) };
}

function distinct(scores: Score[]): Score[] {
  return [...new Map(scores.map((score) => [score.count, score])).values()];
}
