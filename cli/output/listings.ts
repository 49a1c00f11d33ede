import type { NodeSummary } from "../../cluster/client/list-nodes.js";
import type { RunStatus, RunSummary } from "../../cluster/client/status.js";
import { geneRows, nothingFeasible, section } from "./summary.js";
import { columns, formatCount, formatDuration, formatNumber, plural, printable } from "./text.js";

const MOST_ISLANDS = 64;

const scoreOf = (best: { fitness: number } | null): string => (best ? formatNumber(best.fitness, 10) : "none");

export function runList(runs: RunSummary[], place: string): string {
  if (runs.length === 0) return `There are no runs ${place}.`;
  const rows = runs.map(({ name, state, generation, evaluations, best, seconds, startedAt }) => [
    name,
    state,
    formatCount(generation),
    formatCount(evaluations),
    scoreOf(best),
    formatDuration(seconds),
    startedAt ? new Date(startedAt).toLocaleString("sv-SE").slice(0, 16) : "",
  ]);
  return columns(
    [["run", "state", "generation", "evaluations", "best", "time", "started"], ...rows],
    [2, 3, 4, 5],
  ).join("\n");
}

export function nodeList(nodes: NodeSummary[]): string {
  if (nodes.length === 0) return "No node is connected. `atoll node --server URL` starts one.";
  const labelled = nodes.some(({ labels }) => labels);
  const rows = nodes.map(({ name, workers, load, version, compatible, runs, labels = [] }) => [
    printable(name),
    String(workers),
    load?.toFixed(2) ?? "",
    `${printable(version)}${compatible ? "" : " (refused: incompatible)"}`,
    ...(labelled ? [labels.join(", ")] : []),
    runs.join(", "),
  ]);
  return columns(
    [["node", "workers", "load", "version", ...(labelled ? ["labels"] : []), "runs"], ...rows],
    [1, 2],
  ).join("\n");
}

export function statusText(status: RunStatus): string {
  const { name, state, reason, settings, best, islands, supervisor } = status;
  const next: Partial<Record<typeof state, string>> = {
    waiting: "for a node",
    interrupted: `\`atoll resume ${name}\` continues it`,
    paused: `\`atoll resume ${name}\` continues it`,
  };
  const detail = reason ?? next[state];
  const facts = [
    ["state", `${state}${detail ? ` (${printable(detail)})` : ""}`],
    ["problem", `${printable(status.file ?? "")}, seed ${settings.seed}`],
    [
      "generation",
      `${formatCount(status.generation)}${settings.generations ? ` of ${formatCount(settings.generations)}` : ""}`,
    ],
    [
      "evaluations",
      `${formatCount(status.evaluations)}${status.failures ? `, of which ${formatCount(status.failures)} failed` : ""}`,
    ],
    ["time", formatDuration(status.seconds)],
    ...(supervisor
      ? [
          [
            "placement",
            `${status.mode ?? "starting"} on ${plural(status.workers, "worker")} of ${plural(status.nodes, "node")}, supervised on ${printable(supervisor)}`,
          ],
        ]
      : []),
  ];
  const rows = islands
    .slice(0, MOST_ISLANDS)
    .map((one) => [String(one.island), printable(one.node ?? ""), formatCount(one.epoch), scoreOf(one.best)]);
  const more =
    islands.length > MOST_ISLANDS ? [`... ${formatCount(islands.length - MOST_ISLANDS)} more, in --json`] : [];
  return [
    section(`Run ${name}`, columns(facts)),
    section(
      `Best so far: ${status.violation === undefined ? scoreOf(best) : nothingFeasible(status.violation)}`,
      best?.genes ? columns(geneRows(status.genome, best.genes)) : [],
    ),
    section("Islands", [...columns([["island", "node", "epoch", "best"], ...rows], [0, 2, 3]), ...more]),
  ].join("\n");
}
