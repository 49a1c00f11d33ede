import { follow, requestState } from "../cluster/client/follow.js";
import { resultOf } from "../cluster/client/handle.js";
import { toJson } from "../cluster/client/json.js";
import { stateOf, statusOf } from "../cluster/client/status.js";
import type { RunRecord } from "../cluster/store/record.js";
import { StoreUnavailable } from "../cluster/store/store.js";
import type { Link } from "../cluster/transport/link.js";
import { InputError } from "../src/errors.js";
import type { LinkedAction, LinkedFlags } from "./linked.js";
import { printResult } from "./output/summary.js";
import { printable } from "./output/text.js";

async function requestAndWait(link: Link, run: string, desiredState: "pause" | "stop", grace = 0): Promise<RunRecord> {
  return await follow(link, await requestState(link, run, desiredState, grace), {
    onNotice: (text) => console.error(printable(text)),
  });
}

type GraceFlags = LinkedFlags & { grace: number };

export const pause: LinkedAction<GraceFlags> = async (link, run, { json, grace }) => {
  const record = await requestAndWait(link, run, "pause", grace);
  const text =
    record.state === "paused" ? `is paused. \`atoll resume ${run}\` continues it.` : `has ${record.state} already.`;
  console.log(json ? toJson(await statusOf(link, record)) : `Run ${run} ${text}`);
};

export const stop: LinkedAction<GraceFlags> = async (link, run, { json, grace }) => {
  printResult(await resultOf(link, await requestAndWait(link, run, "stop", grace)), json);
};

export const remove: LinkedAction<LinkedFlags & { force?: boolean }> = async (link, run, { json, force }) => {
  // A run whose record is damaged can be removed too.
  const versioned = await link.repository.find(run).catch((error) => {
    if (error instanceof InputError || error instanceof StoreUnavailable) throw error;
  });
  if (versioned && ["running", "waiting"].includes(stateOf(versioned.record, link.local))) {
    if (!force)
      throw new InputError(`run ${run} is not over: stop it first with \`atoll stop ${run}\`, or add --force`);
    await requestAndWait(link, run, "stop");
  }
  await link.repository.store.remove(run);
  console.log(json ? toJson({ name: run, removed: true }) : `Run ${run} is removed.`);
};
