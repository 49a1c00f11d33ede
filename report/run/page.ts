import type { RunSummary } from "../../cluster/client/status.js";
import type { Chart } from "../../src/problem/charts.js";
import type { StopReason } from "../../src/result/result.js";
import { pageJson } from "../html.js";
import type { Block, Card, Cell, Layer, Page, Tone } from "../page.js";
import { formatCount, formatDuration } from "../text.js";
import { repeatCommand } from "./command.js";
import { downloadsCard } from "./exports.js";
import { frontOf } from "./front.js";
import { bestCards } from "./panels/best.js";
import { failureCards } from "./panels/failures.js";
import { frontCards } from "./panels/front.js";
import { geneCards } from "./panels/genes.js";
import { importanceCards } from "./panels/importance.js";
import { logCards } from "./panels/logs.js";
import { parallelCards } from "./panels/parallel.js";
import { profileCards } from "./panels/profile.js";
import { scoreCards } from "./panels/scores.js";
import { timelineCards } from "./panels/timeline.js";
import { islandCard, nodeUseCard, scoreText, searchCards, settingsCard, solutionCards } from "./tables.js";
import { traceFigures } from "./trace-figures.js";
import type { RunView } from "./view.js";

/** Tables for download are embedded only while the page's data stays within this many bytes. */
const MOST_BYTES = 1_500_000;

const TONES: Record<RunSummary["state"], Tone> = {
  running: "good",
  finished: "plain",
  waiting: "warn",
  paused: "warn",
  interrupted: "warn",
  failed: "bad",
  damaged: "bad",
};

const ENDINGS: Record<StopReason, string> = {
  generations: "reached its last generation",
  stall: "stopped gaining",
  target: "reached its target",
  evaluations: "used all its evaluations",
  time: "reached its time limit",
  stopped: "was told to stop",
};

export const stateBadge = (state: RunSummary["state"]): Cell => ({ text: state, tone: TONES[state] });

export function runPage(view: RunView): Page {
  const { result, status } = view;
  const blocks = [
    ...runHead(view),
    ...unfinished(view),
    ...searchBlocks(view),
    ...searchCards(view),
    ...(status.islands.length > 1 ? [islandCard(view)] : []),
    ...(result ? [nodeUseCard(result)] : []),
    settingsCard(view),
    commandCard(view),
  ];
  const page: Page = { title: `${status.name} · atoll report`, kind: "report", blocks };
  blocks.push(downloadsCard(view, MOST_BYTES - Buffer.byteLength(pageJson(page))));
  return page;
}

/** Gives the panels that the report and the dashboard share. Each gives nothing where it would be empty. */
export function searchBlocks(view: RunView): Block[] {
  const scores = scoreCards(view);
  const traces = traceFigures(view);
  // The chart that covers the whole run comes first.
  const whole = scores.length > 0 && view.history.missing === undefined;
  const leading = whole ? scores : [...traces, ...scores];
  // The panels that rank genomes by one score would mislead beside a front.
  const hasFront = frontOf(view).length > 0;
  return [
    ...historyNotices(view),
    ...frontCards(view),
    ...(hasFront ? [] : leading),
    ...(hasFront && !view.result ? [] : solutionCards(view)),
    ...(hasFront ? leading : []),
    ...importanceCards(view),
    ...ownCharts(view),
    ...geneCards(view),
    ...(hasFront ? [] : [...parallelCards(view), ...profileCards(view), ...bestCards(view)]),
    ...failureCards(view),
    ...logCards(view),
    ...timelineCards(view),
    ...(whole ? traces : []),
  ];
}

function historyNotices({ history: { digest, missing } }: RunView): Block[] {
  if (!missing) return [];
  const effect =
    digest.count > 0 ? "The panels that go by evaluation show the first ones." : "So this page goes by generation.";
  return [{ kind: "notice", tone: "plain", text: `The ${missing}. ${effect}` }];
}

/** Gives the top of a page: the run's name, its headline figures, and whatever went wrong. */
export function runHead(view: RunView): Block[] {
  const { result, status } = view;
  const members = frontOf(view).length;
  const { name, state, file, startedAt, settings, reason } = status;
  const started = `started ${startedAt?.slice(0, 16).replace("T", " ")} UTC`;
  const detail = [file, `seed ${settings.seed}`, started, ...(result ? [ENDINGS[result.stop]] : [])].join(" · ");
  const feasible = result ? result.best.feasible : status.best !== null;
  const figures: [string, string][] = [
    members > 0
      ? [result ? "On the front" : "On the front so far", formatCount(members)]
      : [result ? "Best score" : "Best so far", scoreText(result?.best ?? status.best)],
    ...(status.constrained ? [["Feasible", feasible ? "yes" : "no"] as [string, string]] : []),
    ["Generations", formatCount(result?.generations ?? status.generation)],
    ["Evaluations", formatCount((result ?? status).evaluations)],
    ["Failures", formatCount((result ?? status).failures)],
    ["Time", formatDuration((result?.cost ?? status).seconds)],
  ];
  const faults = [
    state === "failed" && `The run failed: ${reason}`,
    result?.best.feasible === false &&
      "No genome met the constraints, so there is no trace. This one violates them least.",
    result?.best.describeError,
    result?.best.chartsError,
  ];
  return [
    { kind: "heading", text: name, detail, badge: stateBadge(state) },
    { kind: "headline", figures },
    ...faults.flatMap((text): Block[] => (text ? [{ kind: "notice", tone: "bad", text }] : [])),
  ];
}

function unfinished({ result, status, traces, history }: RunView): Block[] {
  if (result) return [];
  const known = traces.some(({ length }) => length > 0)
    ? "The trace and the populations are those of its last checkpoint."
    : "It has saved no checkpoint, so its trace and populations are not known.";
  const rows = history.digest.count > 0 ? "The evaluations are those that have ended so far. " : "";
  const text = `This run has no result, as its state is "${status.state}". ${rows}${known} What describe and charts give comes at the end.`;
  return [{ kind: "notice", tone: "warn", text }];
}

function ownCharts({ result }: RunView): Card[] {
  return (result?.best.charts ?? []).map(({ title, xLabel, yLabel, marks }: Chart) => {
    let series = 0;
    const layers = marks.map((mark): Layer => {
      const colour = mark.kind === "rules" ? "ink" : series++;
      const alike = marks.slice(0, marks.indexOf(mark)).filter(({ kind }) => kind === mark.kind);
      return { ...mark, colour, pattern: alike.length };
    });
    return { kind: "figure", title, x: { label: xLabel }, y: { label: yLabel }, layers };
  });
}

function commandCard({ record, status, result }: RunView): Card {
  const byClock = result?.stop === "time" || result?.stop === "stopped";
  const note = !record.given
    ? "The run's own flags were not kept. Add its --data and --param, and the settings above."
    : byClock
      ? "This takes the same path, but where the run ended depended on the clock."
      : "From the same folder and files, this gives the same result on any number of workers.";
  return { kind: "code", title: "Repeat this run", note, text: repeatCommand(record, status.settings.seed) };
}
