import type { RunStatus, RunSummary } from "../../cluster/client/status.js";
import { destinations } from "../../src/settings/topology.js";
import type { Block, Card, Cell, Page, Ring } from "../page.js";
import { runHead, searchBlocks, stateBadge } from "../run/page.js";
import { islandCard, scoreText } from "../run/tables.js";
import type { RunView } from "../run/view.js";
import { formatCount, formatDuration, formatNumber } from "../text.js";
import { type ClusterEvent, isAway, type KnownNode, type Poller } from "./poller.js";

/** The ring is drawn without migration routes if it has more than this, since the arrows would blur. */
const MOST_ROUTES = 64;

const NODE_STATES: Record<KnownNode["state"], Cell> = {
  here: { text: "up", tone: "good" },
  leaving: { text: "leaving", tone: "warn" },
  gone: { text: "left", tone: "plain" },
  lost: { text: "lost", tone: "bad" },
};

/** Builds the dashboard's page. `fault` says why the chosen run could not be read just now. */
export function dashboardPage({ runs, nodes, events, outage }: Poller, view?: RunView, fault?: string): Page {
  const notice = outage ? `This is the last that was known, as ${outage}. The dashboard keeps trying.` : fault;
  const blocks: Block[] = [
    ...(notice ? [{ kind: "notice", tone: "bad", text: notice } as const] : []),
    runsCard(runs, view?.record.name),
    nodesCard(nodes),
    ...(events.length > 0 ? [eventsCard(events)] : []),
    ...(view ? runBlocks(view, nodes) : []),
  ];
  return { title: view ? `${view.record.name} · atoll dashboard` : "atoll dashboard", kind: "dashboard", blocks };
}

function runBlocks(view: RunView, nodes: KnownNode[]): Block[] {
  return [
    ...runHead(view),
    ...(view.status.islands.length > 1
      ? [ringCard(view.status, nodes), islandCard({ ...view, result: undefined })]
      : []),
    ...searchBlocks(view),
  ];
}

function runsCard(runs: RunSummary[], chosen: string | undefined): Card {
  return {
    kind: "table",
    title: "Runs",
    note: runs.length === 0 ? "There are none yet. atoll run FILE starts one." : undefined,
    head: ["run", "state", "evaluations", "best", "time"],
    right: [2, 3, 4],
    rows: runs
      .toReversed()
      .map(({ name, state, evaluations, best, seconds }) => [
        { text: name, hash: name, current: name === chosen },
        stateBadge(state),
        ...[formatCount(evaluations), scoreText(best), formatDuration(seconds)],
      ]),
  };
}

function nodesCard(nodes: KnownNode[]): Card {
  return {
    kind: "table",
    title: "Nodes",
    note: nodes.length === 0 ? "None is connected. atoll node --server URL starts one." : undefined,
    head: ["node", "state", "workers", "load (cores)", "runs"],
    right: [2, 3],
    rows: nodes.map((node) => [
      node.name,
      node.compatible || isAway(node) ? NODE_STATES[node.state] : { text: `refused: ${node.version}`, tone: "warn" },
      formatCount(node.workers),
      ...(isAway(node) ? ["–", ""] : [node.load?.toFixed(2) ?? "–", node.runs.join(", ")]),
    ]),
  };
}

function eventsCard(events: ClusterEvent[]): Card {
  const rows = events.map(({ at, tone, text }) => [{ text: new Date(at).toLocaleTimeString("sv-SE"), tone }, text]);
  return { kind: "table", title: "Events", wide: true, rows };
}

function ringCard({ islands, settings: { topology }, state, supervisor, mode }: RunStatus, known: KnownNode[]): Card {
  // The list includes idle and lost nodes, so that a node keeps its colour when another dies.
  const names = [...new Set([...known.map(({ name }) => name), ...islands.flatMap(({ node }) => node ?? [])])].sort();
  const lost = new Set(known.filter(isAway).map(({ name }) => name));
  for (const node of known) if (!isAway(node)) lost.delete(node.name);
  const active = state === "running" || state === "waiting";
  const routes = (islands.length > MOST_ROUTES ? [] : islands).flatMap(({ island }) =>
    destinations(topology, islands.length, island).map((to): Ring["routes"][number] => [island, to]),
  );
  return {
    kind: "ring",
    title: "Ring",
    note: `Topology ${topology}${mode ? `, mode ${mode}` : ""}${supervisor ? `, supervised on ${supervisor}` : ""}.`,
    nodes: names.map((name) => ({ name, lost: active && lost.has(name) })),
    islands: islands.map(({ node, epoch, best }) => ({
      node: node === null ? -1 : names.indexOf(node),
      epoch,
      best: best ? formatNumber(best.fitness, 5) : "none",
    })),
    routes: routes.length > MOST_ROUTES ? [] : routes,
  };
}
