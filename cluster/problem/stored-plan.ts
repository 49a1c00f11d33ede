import { isDeepStrictEqual } from "node:util";
import { RunError, show } from "../../src/errors.js";
import { type Outline, outlineOf, type Plan, planRun } from "../../src/problem/plan.js";
import type { WarmStart } from "../../src/problem/warm-start.js";
import { checkSettings } from "../../src/settings/resolve.js";
import { agrees, fixedSettings } from "../../src/settings/stored.js";
import { isRecord } from "../../src/validation/checks.js";
import { carried } from "../packing.js";

/**
 * Plans a run from its stored settings, so that no default of this release has a say. `given` holds the settings that
 * were given beside the problem file. A problem that comes out otherwise than in `stored` is refused.
 */
export function planAsStored(
  problem: unknown,
  given: Record<string, unknown>,
  stored: Outline,
  warmStart?: WarmStart,
): Plan {
  const stated = { ...checkSettings(isRecord(problem) ? problem.settings : undefined), ...checkSettings(given) };
  const before: Record<string, unknown> = stored.settings;
  for (const [name, value] of Object.entries(stated)) {
    if (name !== "suggestions" && !agrees(value, before[name])) throw differs(`settings.${name}`, value, before[name]);
  }
  const plan = { ...planRun(problem, { ...given, ...fixedSettings(stored.settings) }), warmStart };
  // The stored outline has been packed, so the new one is compared in that form too.
  const { settings, ...rest } = carried(outlineOf(plan));
  const resolved = Object.entries(settings).filter(
    ([name, value]) => name === "suggestions" || before[name] === "custom" || value === "custom",
  );
  for (const [name, value] of resolved) compare(`settings.${name}`, value, before[name]);
  compare("", { ...rest, settings: null }, { ...stored, settings: null });
  if ("fields" in rest.genome && "fields" in stored.genome)
    compare(
      "genome.fields, in order,",
      Object.keys(rest.genome.fields).join(),
      Object.keys(stored.genome.fields).join(),
    );
  return plan;
}

/** Throws at the first place in which two plain values differ. */
function compare(path: string, here: unknown, there: unknown): void {
  if (isDeepStrictEqual(here, there)) return;
  if (Array.isArray(here) && Array.isArray(there) && here.length === there.length) {
    for (const [i, item] of here.entries()) compare(`${path}[${i}]`, item, there[i]);
  } else if (isRecord(here) && isRecord(there)) {
    for (const key of Object.keys({ ...here, ...there })) compare(path ? `${path}.${key}` : key, here[key], there[key]);
  } else throw differs(path, here, there);
}

function differs(path: string, here: unknown, there: unknown): RunError {
  const spell = (value: unknown): string => (value === undefined ? "absent" : show(value));
  return new RunError(
    `the problem has another genome or other settings than where the run started (${path} is ${spell(here)} here, but was ${spell(there)}): ` +
      "they must follow from the code and its input, not from the clock, the environment or Math.random",
  );
}
