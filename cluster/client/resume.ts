import type { Checkpoint } from "../../actors/checkpoint/checkpoint.js";
import { firstCheckpoint, withoutStopFlags } from "../../actors/checkpoint/resume.js";
import { isWhole } from "../../actors/journal/island-journal.js";
import { PROTOCOL } from "../../actors/messages/message.js";
import { badValue, InputError } from "../../src/errors.js";
import { islandBudget } from "../../src/islands/budget.js";
import { FAILED, orient } from "../../src/population/population.js";
import type { Outline } from "../../src/problem/plan.js";
import { scoresIn } from "../history/entries.js";
import { BUNDLE, decode, FormatMismatch } from "../store/formats.js";
import { isAttended, LIMIT_NAMES, type Limits, type RunRecord, uniqueId } from "../store/record.js";
import type { Link } from "../transport/link.js";
import { historyMode, type Placement, type RunEvents, resourcesOf } from "./options.js";

/** Runs of format 1 had this many generations by default. */
const FORMAT_1_GENERATIONS = 100;

/** Makes a killed, paused, failed or finished run ready to go on, with these limits in place of its own. */
export function reopenRun(link: Link, run: string, given: Limits, options: Placement & RunEvents): Promise<RunRecord> {
  return link.repository.change(run, async (record) => {
    const outline = await link.repository.outline(record);
    const limits = await withImpliedLimits(link, record, outline, given, options);
    const changed = LIMIT_NAMES.filter((name) => limits[name] !== undefined && limits[name] !== outline.settings[name]);
    if (isAttended(record, link.local)) {
      if (!link.local && changed.length === 0) return record;
      throw new InputError(`run ${run} is running: follow it with \`atoll watch ${run}\`, or pause it first`);
    }
    const complete = record.state === "finished" && record.reason !== "stopped" && changed.length === 0;
    if (complete && (await link.repository.result(record).catch(ignoreDamage))) {
      options.onNotice?.(`Run ${run} has finished, and no limit is raised. This is its result.`);
      return record;
    }
    // A checkpoint that does not fit its format must be found out while the record is still as it was.
    if (changed.length === 0) await link.repository.checkpoint(run, record.checkpoints, () => {});
    const raised: Limits = Object.fromEntries(changed.map((name) => [name, limits[name]]));
    return {
      ...record,
      ...(changed.length > 0 && (await rebase(link, record, outline, raised, options))),
      ...(await startOverIfAllFailed(link, record)),
      attempt: uniqueId(),
      protocol: PROTOCOL,
      state: "running",
      desiredState: "run",
      reason: null,
      mode: options.mode ?? record.mode,
      workers: options.workers ?? record.workers,
      history: historyMode(options, record.history),
      ...resourcesOf(options),
      limits: { ...record.limits, ...raised },
      supervisor: null,
      result: null,
    };
  });
}

/** A run that failed with no valid score lacked something, such as a licence. So its failures are not replayed. */
async function startOverIfAllFailed(
  { repository }: Link,
  { name, state, status }: RunRecord,
): Promise<Partial<RunRecord>> {
  if (state !== "failed" || status?.progress.best !== null || status.progress.violation !== undefined) return {};
  // The status may be a second older than the journal.
  for await (const { entries } of scoresIn(repository.store, name, 0))
    if (entries.some(({ merits }) => merits.some((merit) => merit > FAILED))) return {};
  await repository.store.dropJournal(name);
  return { checkpoints: [], unspent: null };
}

/** A damaged result is made again, but one that is intact is never replaced. */
function ignoreDamage(error: unknown): undefined {
  if (error instanceof FormatMismatch) throw error;
}

/** As at the start, a budget or a time limit takes the place of the default number of generations. */
async function withImpliedLimits(
  { repository }: Link,
  record: RunRecord,
  { settings }: Outline,
  given: Limits,
  { onNotice }: RunEvents,
): Promise<Limits> {
  const firstOtherLimit = (given.maxEvaluations || given.timeLimit) && !settings.maxEvaluations && !settings.timeLimit;
  if (!firstOtherLimit || given.generations !== undefined || record.limits.generations !== undefined) return given;
  if (record.generationsStated !== undefined) return record.generationsStated ? given : { ...given, generations: null };
  // Format 1 did not store whether `generations` was stated. A problem whose code never has the word did not state it.
  if (settings.generations !== FORMAT_1_GENERATIONS) return given;
  const bundle = decode(BUNDLE, await repository.storedBundle(record), record.name);
  if (bundle.settings.generations !== undefined) return given;
  if (!/\bgenerations\b/.test(bundle.code)) return { ...given, generations: null };
  onNotice?.(
    `Run ${record.name} keeps its limit of ${FORMAT_1_GENERATIONS} generations, which its problem file seems to state. ` +
      "`--generations off` lifts it.",
  );
  return given;
}

/** Finds the checkpoint that a run with the new limits would have come to as well. */
async function rebase(
  { repository }: Link,
  { name, checkpoints, unspent, status }: RunRecord,
  outline: Outline,
  raised: Limits,
  { onNotice = () => {} }: RunEvents,
): Promise<Partial<RunRecord>> {
  const newBudget = "maxEvaluations" in raised && outline.settings.maxEvaluations !== null;
  const keys = newBudget ? (unspent === null ? [] : [unspent]) : checkpoints;
  const checkpoint = await repository.checkpoint(name, keys, onNotice);
  checkRaised(outline, raised, checkpoint);
  const newest = newBudget ? await repository.checkpoint(name, checkpoints, onNotice) : checkpoint;
  const base = checkpoint ?? (newest && firstCheckpoint(outline.settings.islands));
  if (!base) return { checkpoints: [], unspent: null };
  // What has been spent since an older checkpoint stays spent.
  const spent = newest?.usage ?? base.usage;
  const usage = spent && { ...spent, seconds: Math.max(spent.seconds, status?.progress.seconds ?? 0) };
  const start = { ...withoutStopFlags(base), usage, known: newest?.known };
  const kept = start.islands.reduce((sum, { states }) => sum + (states[0]?.tally.evaluations ?? 0), 0);
  const repeated = (status?.progress.evaluations ?? 0) - kept;
  if (newBudget && repeated > 0 && !newest?.islands.every(isWhole))
    onNotice(`Run ${name} goes back to before its budget ran out, and repeats ${repeated} of its evaluations.`);
  const key = await repository.put(name, "checkpoint", start);
  const sameAsUnspent = newBudget || keys[0] === unspent;
  const older = sameAsUnspent || unspent === null ? undefined : await repository.checkpoint(name, [unspent], onNotice);
  return {
    checkpoints: [key],
    unspent: sameAsUnspent ? key : older ? await repository.put(name, "checkpoint", withoutStopFlags(older)) : null,
  };
}

/** A limit that the run may already have passed cannot be set now. A time limit can, as it decides nothing exactly. */
function checkRaised({ settings, goal, genome }: Outline, raised: Limits, checkpoint: Checkpoint | undefined): void {
  const tallies = checkpoint?.islands.map(({ states }) => states.at(-1)?.tally) ?? [];
  for (const name of ["generations", "stall", "target", "maxEvaluations"] as const) {
    const [before, after] = [settings[name], raised[name]];
    if (after === undefined || after === null) continue;
    const refuse = (wanted: string): never => {
      throw badValue(`settings.${name}`, after, wanted);
    };
    if (before !== null) {
      const higher = name === "target" ? orient(goal, after) > orient(goal, before) : after > before;
      if (!higher) refuse(`${name === "target" ? "better" : "higher"} than the run's own ${before}, or off`);
    } else if (name === "stall" || name === "target") {
      refuse("left out, since the run began without one and may have passed it");
    } else {
      const budgeted = { ...settings, maxEvaluations: after };
      const passed = tallies.some((tally, island) =>
        name === "generations"
          ? (tally?.generation ?? 0) >= after
          : (tally?.evaluations ?? 0) >= islandBudget(budgeted, genome.length, island),
      );
      if (passed || after < (name === "generations" ? 1 : settings.islands))
        refuse("more than the run has used already");
    }
  }
}
