import { follow } from "../cluster/client/follow.js";
import { resultOf } from "../cluster/client/handle.js";
import { toJson } from "../cluster/client/json.js";
import { listNodes } from "../cluster/client/list-nodes.js";
import { listRuns, stateOf, statusOf } from "../cluster/client/status.js";
import { RunError } from "../src/errors.js";
import { eventsShownIn, printEnd } from "./await-run.js";
import { interruptSignal } from "./interrupt.js";
import type { LinkedAction } from "./linked.js";
import { nodeList, runList, statusText } from "./output/listings.js";
import { ProgressView } from "./output/progress.js";
import { printResult } from "./output/summary.js";

export const runs: LinkedAction = async (link, _, { json }) => {
  const found = await listRuns(link);
  console.log(json ? toJson(found) : runList(found, link.repository.store.place));
};

export const nodes: LinkedAction = async (link, _, { json }) => {
  const found = await listNodes(link);
  console.log(json ? toJson(found) : nodeList(found));
};

export const status: LinkedAction = async (link, run, { json }) => {
  const found = await statusOf(link, (await link.repository.find(run)).record);
  console.log(json ? toJson(found) : statusText(found));
};

export const watch: LinkedAction = async (link, run, flags) => {
  const { record } = await link.repository.find(run);
  const view = new ProgressView();
  view.start({ name: run, ...(await link.repository.outline(record)) });
  const last = await follow(link, record, { ...eventsShownIn(view), leave: interruptSignal() }).finally(() =>
    view.stop(),
  );
  if (last.state === "running") await status(link, run, flags);
  else await printEnd(link, resultOf(link, last), view, flags);
};

export const result: LinkedAction = async (link, run, { json }) => {
  const { record } = await link.repository.find(run);
  if (record.state === "running" || record.state === "paused") {
    const state = stateOf(record, link.local);
    const next = state === "running" || state === "waiting" ? "watch" : "resume";
    throw new RunError(
      `run ${run} is ${state}, and has no result yet: \`atoll ${next} ${run}\` sees it to its end, and \`atoll stop ${run}\` ends it now`,
    );
  }
  printResult(await resultOf(link, record), json);
};
