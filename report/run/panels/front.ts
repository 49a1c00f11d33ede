import { checkGenome, geneNames, geneValues } from "../../../src/genome/genome.js";
import type { Costs } from "../../../src/pareto/dominance.js";
import { shareOfBox } from "../../../src/pareto/hypervolume.js";
import { rangeOf, scaleOf, sharesOf } from "../../../src/pareto/scale.js";
import { orient } from "../../../src/population/population.js";
import { criteriaOf, type Objective } from "../../../src/problem/objectives.js";
import { balanced } from "../../../src/result/front.js";
import { MOST_MEASURED } from "../../history/front.js";
import type { Card, Front, Parallel } from "../../page.js";
import { drawn, scoreAxis } from "../../scale.js";
import { formatCount, formatNumber } from "../../text.js";
import { type CostedPoint, frontOf } from "../front.js";
import { inline } from "../tables.js";
import type { RunView } from "../view.js";
import { sentences, shortened } from "./points.js";

/** Pairs are drawn of this many objectives, which makes ten small charts. */
const MOST_PAIRED = 5;
const MOST_NAMED_GENES = 24;
const MOST_OUTPUTS = 24;
/** The values that a click shows have about this many characters for all members together. */
const DETAIL_CHARACTERS = 450_000;
/** Other evaluations are drawn up to this share of the front's size beyond it, so that they do not shrink it. */
const BEYOND = 0.3;
const LOG_FROM = 2000;

/** Draws the front of a run with several objectives, and how its hypervolume grew. */
export function frontCards(view: RunView): Card[] {
  const front = frontOf(view);
  if (front.length === 0) return [];
  const { objectives } = criteriaOf(view.status);
  return [
    scatterCard(view, front, objectives),
    ...(objectives.length > 2 && front.length > 1 ? [parallelCard(front, objectives)] : []),
    ...hypervolumeCards(view, front),
  ];
}

function scatterCard(view: RunView, front: CostedPoint[], objectives: readonly Objective[]): Card {
  const shown = objectives.slice(0, MOST_PAIRED);
  const valuesOf = (costs: Costs): (number | null)[] => shown.map(({ goal }, i) => drawn(orient(goal, -costs[i])));
  const points = front.map(({ costs }) => valuesOf(costs));
  const range = rangeOf(front.map(({ costs }) => costs));
  const others = (objectives.length === 2 ? (view.history.digest.front?.others ?? []) : []).filter((costs) =>
    sharesOf(range, costs).every((share) => share <= 1 + BEYOND),
  );
  const axes = shown.map(({ name, goal }, i) => {
    const label = `${shortened(name)}${objectives.length === 2 ? ` (${goal === "minimize" ? "lower" : "higher"} is better)` : ""}`;
    const y = points.map((point) => point[i]);
    // An end that lies very near 0 is no reason for a log scale, but a median that does is.
    const sizes = y.map((value) => Math.abs(value ?? 0)).sort((a, b) => a - b);
    return {
      label,
      log: scoreAxis(label, [{ y }]).log === true && 20 * sizes[sizes.length >> 1] < sizes[sizes.length - 1],
    };
  });
  const note = sentences(
    front.length === 1
      ? "One genome is the best in every objective."
      : `None of these ${formatCount(front.length)} can get better in one objective without getting worse in another. Click one to see its genes and outputs.`,
    objectives.length > 2 && directionsOf(shown),
    objectives.length > MOST_PAIRED && `These are the first ${MOST_PAIRED} of ${objectives.length} objectives.`,
  );
  return {
    kind: "front",
    title: view.result ? "Front" : "Front so far",
    note,
    wide: true,
    axes,
    points,
    others: others.map(valuesOf),
    balanced: front.indexOf(balanced(front)),
    ...detailsOf(view, front),
  };
}

/** The small charts of pairs have no room to say this on their axes. */
function directionsOf(objectives: readonly Objective[]): string {
  const higher = objectives.filter(({ goal }) => goal === "maximize").map(({ name }) => shortened(name));
  if (higher.length === 0) return "Lower is better in each.";
  if (higher.length === objectives.length) return "Higher is better in each.";
  return `Higher is better in ${higher.join(", ")}, and lower in the rest.`;
}

function detailsOf({ status }: RunView, front: CostedPoint[]): Pick<Front, "fields" | "details"> {
  const space = checkGenome(status.genome);
  const named = space.length <= MOST_NAMED_GENES && space.type !== "permutation";
  const stated = Object.keys({ ...status.objectives, ...status.subjectTo });
  const outputs = [...new Set([...stated, ...front.flatMap((point) => Object.keys(point.outputs))])].slice(
    0,
    MOST_OUTPUTS,
  );
  const fields = [...(named ? geneNames(space) : ["genes"]), ...outputs.map((name) => `→ ${name}`)].map(shortened);
  const details = front.map((point) => {
    const values = [
      ...(named ? geneValues(space, point.genes) : [space.type === "binary" ? point.genes.join("") : point.genes]),
      ...outputs.map((name) => (Object.hasOwn(point.outputs, name) ? point.outputs[name] : undefined)),
    ];
    const texts = values.map((value) => (value === undefined ? "" : inline(value)));
    const long = texts.filter(({ length }) => length > 14).length;
    const most = Math.max(14, Math.floor(DETAIL_CHARACTERS / front.length / (long || 1)));
    return texts.map((text) =>
      text.length > most ? `${[...text.slice(0, most + 1)].slice(0, most - 1).join("")}…` : text,
    );
  });
  return { fields, details };
}

function parallelCard(front: CostedPoint[], objectives: readonly Objective[]): Card {
  const middle = balanced(front);
  const range = rangeOf(front.map(({ costs }) => costs));
  const lines = [middle, ...front.filter((point) => point !== middle)].map(({ costs }) => sharesOf(range, costs));
  const axes = objectives.map(({ name, goal }, i): Parallel["axes"][number] => ({
    label: shortened(name),
    places: lines.map((shares) => Number(shares[i].toFixed(3))),
    ticks: (range.spans[i] > 0 ? [0, 0.5, 1] : [0]).map((place) => [
      place,
      formatNumber(orient(goal, -(range.ideal[i] + place * range.spans[i])), 4),
    ]),
  }));
  const groups: Parallel["groups"] = [
    { label: "balanced", colour: 1, lines: 1 },
    { label: "front", colour: 0, lines: front.length - 1 },
  ];
  const note =
    "Each line is one member of the front, and left is better. Drag along an axis to pick a range, and click it to let go.";
  return { kind: "parallel", title: "Trade-offs", note, wide: true, axes, groups };
}

function hypervolumeCards({ history }: RunView, front: CostedPoint[]): Card[] {
  const moments = history.digest.front?.moments ?? [];
  if (moments.length < 2 || front.length < 2) return [];
  const scale = scaleOf(front.map(({ costs }) => costs));
  const x = moments.map(({ count }) => count);
  const y = moments.map(({ points }) => Number(shareOfBox(points, scale).toPrecision(5)));
  const note = sentences(
    "The share that the front dominated of the box from its best values to a tenth beyond its worst. Once this levels off, more evaluations add little.",
    scale.ideal.length > 2 && `It is estimated from up to ${MOST_MEASURED} members.`,
  );
  return [
    {
      kind: "figure",
      title: "Hypervolume",
      note,
      x: { label: "evaluations", log: x[x.length - 1] > LOG_FROM },
      y: { label: "share of the box" },
      layers: [{ kind: "lines", label: "hypervolume", colour: 0, x, y }],
    },
  ];
}
