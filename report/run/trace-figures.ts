import { orient } from "../../src/population/population.js";
import type { TraceRow } from "../../src/result/trace.js";
import type { Card, Layer } from "../page.js";
import { drawn, scoreAxis } from "../scale.js";
import { formatCount } from "../text.js";
import type { RunView } from "./view.js";

/**
 * At most this many islands get a colour of their own, since the palette has no more that all readers can tell apart.
 */
const MOST_NAMED = 6;
/** These limits count over all the islands' lines together, and keep the report small. */
const MOST_POINTS = 20_000;
const MOST_MARKS = 400;
/** The mean is drawn at this many points at most. It leaps at every mutation, so more would cover the chart. */
const MOST_MEANS = 300;
/** A run with more generations than this gets a log axis, or all its early progress would lie on the edge. */
const LONG_RUN = 5000;
/** A trace shorter than this says nothing that the chart of the evaluations does not say better. */
const FEW_GENERATIONS = 10;

type Point = Pick<TraceRow, "generation" | "best">;

/** Draws the paper's two traces: a line for each island, and one population's best, mean and median. */
export function traceFigures(view: RunView): Card[] {
  const lines = view.status.islands.map((_, island) => lineOf(view, island));
  const last = lines.reduce((most, line) => Math.max(most, line.at(-1)?.generation ?? 0), 0);
  if (!lines.some((line) => line.some(({ best }) => best !== null))) return [];
  if (last < FEW_GENERATIONS && view.history.digest.count > 0) return [];
  const kind = view.status.constrained ? "feasible score" : "score";
  const championIsland = championIslandOf(view);
  const figure = (title: string, layers: Layer[], note?: string): Card => ({
    kind: "figure",
    title,
    note,
    wide: true,
    x: { label: "generation", log: last > LONG_RUN },
    y: scoreAxis(`${kind} (${view.status.goal === "minimize" ? "lower" : "higher"} is better)`, layers),
    layers,
  });
  const rows = view.traces[championIsland] ?? [];
  const population = populationLayers(rows, lines[championIsland], last > LONG_RUN);
  if (lines.length === 1) return [figure("Trace", population)];
  const islands = figure("Best score of each island", islandLayers(lines, view.traces, championIsland));
  return rows.length > 0
    ? [islands, figure(`Trace of island ${championIsland}`, population, "It holds the best genome.")]
    : [islands];
}

/** Gives an island's best score by generation. The status is newer than the checkpoint, and so extends the line. */
function lineOf({ traces, status, result }: RunView, island: number): Point[] {
  const rows = traces[island] ?? [];
  const { generation, best } = status.islands[island];
  const newer = !result && best && generation > (rows.at(-1)?.generation ?? 0);
  return newer ? [...rows, { generation, best: best.fitness }] : rows;
}

function championIslandOf({ result, status }: RunView): number {
  if (result) return result.best.island;
  const merits = status.islands.map(({ best }) =>
    best ? orient(status.goal, best.fitness) : Number.NEGATIVE_INFINITY,
  );
  return merits.reduce(
    (championIsland, merit, island) => (merit > merits[championIsland] ? island : championIsland),
    0,
  );
}

function populationLayers(rows: TraceRow[], line: Point[], logarithmic: boolean): Layer[] {
  const sample = spaced(rows, logarithmic ? Math.log : Number);
  const x = sample.map(({ generation }) => generation);
  const column = (name: "mean" | "median" | "q1" | "q3"): (number | null)[] => sample.map((row) => drawn(row[name]));
  const searches = evenly(
    rows.filter(({ localSearches }) => localSearches > 0),
    MOST_MARKS,
  );
  const layers: Layer[] = [
    { kind: "band", label: "middle half", colour: "faint", x, y: column("q1"), upper: column("q3") },
    { kind: "lines", label: "median", colour: 2, pattern: 2, x, y: column("median") },
    { kind: "lines", label: "mean", colour: 1, pattern: 1, x, y: column("mean") },
    { kind: "lines", label: "best", colour: 0, ...pairs(line) },
    { kind: "ticks", label: "local search", colour: 3, x: searches.map(({ generation }) => generation) },
  ];
  return layers.filter(({ x }) => x?.length);
}

function islandLayers(lines: Point[][], traces: TraceRow[][], championIsland: number): Layer[] {
  const room = Math.max(2, Math.floor(MOST_POINTS / lines.length));
  const thinned = lines.map((line) => evenly(corners(line), room));
  const named = (island: number, colour: number, points: Point[]): Layer => {
    return { kind: "lines", label: `island ${island}`, colour, pattern: colour, stepped: true, ...pairs(points) };
  };
  const few = lines.length <= MOST_NAMED;
  const others = thinned.filter((_, island) => island !== championIsland);
  const layers: Layer[] = few
    ? thinned.map((points, island) => named(island, island, points))
    : [
        {
          kind: "lines",
          label: `the other ${formatCount(others.length)} islands`,
          colour: "faint",
          lengths: others.map(({ length }) => length),
          ...pairs(others.flat()),
        },
        named(championIsland, 0, corners(lines[championIsland])),
      ];
  // With many islands only the best one's marks are drawn, since all of them would hide the lines.
  const gains = (few ? traces.flat() : (traces[championIsland] ?? [])).filter(({ migrantGain }) => migrantGain > 0);
  const label = `a migrant improved ${few ? "the island" : `island ${championIsland}`}`;
  if (gains.length > 0)
    layers.push({ kind: "points", label, colour: "ink", pattern: 2, ...pairs(evenly(gains, MOST_MARKS)) });
  return layers;
}

function pairs(points: Point[]): Pick<Layer, "x" | "y"> {
  return { x: points.map(({ generation }) => generation), y: points.map(({ best }) => drawn(best)) };
}

/** Drops the inner points of each level stretch, which do not change the line. */
function corners(line: Point[]): Point[] {
  return line.filter(({ best }, i) => best !== line[i - 1]?.best || best !== line[i + 1]?.best);
}

/** Thins the rows to one from each of several equal stretches of the axis. */
function spaced(rows: TraceRow[], along: (generation: number) => number): TraceRow[] {
  if (rows.length <= MOST_MEANS) return rows;
  const end = along(rows[rows.length - 1].generation);
  const stretch = ({ generation }: TraceRow): number => Math.floor((MOST_MEANS * along(generation)) / end);
  return rows.filter((row, i) => i === 0 || stretch(row) > stretch(rows[i - 1]));
}

/** Picks at most `most` evenly spaced items, always with the first and the last. */
function evenly<T>(items: T[], most: number): T[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))]);
}
