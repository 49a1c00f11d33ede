import { rmSync } from "node:fs";
import { join } from "node:path";
import { optimize, type Settings } from "atoll-ga";
import { loadProblem } from "atoll-ga/cluster";
import { repeatable } from "../src/problems.js";
import { fromRoot } from "./atoll.js";

export const GATED = fromRoot("test/fixtures/gated.ts");

/** Gives the options that point the gated problem at the file "gate" in `folder`, and a way to open that gate. */
export function gateIn(folder: string) {
  const gate = join(folder, "gate");
  return { params: { gate }, flags: ["--param", `gate=${gate}`], open: () => rmSync(gate) };
}

export async function undisturbed(settings: Settings = {}) {
  return repeatable(await optimize(await loadProblem(GATED), settings));
}
