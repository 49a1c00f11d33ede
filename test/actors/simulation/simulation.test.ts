import { afterEach, expect, test, vi } from "vitest";
import { Mailbox } from "../../../actors/island/mailbox.js";
import { Journal } from "../../../actors/journal/journal.js";
import { ReplayTable } from "../../../actors/journal/replay-table.js";
import { Term } from "../../../actors/supervisor/term.js";
import { LossTracker } from "../../../cluster/node/loss-tracker.js";
import { optimize, type Problem } from "../../../src/index.js";
import { Archive } from "../../../src/pareto/archive.js";
import { planRun } from "../../../src/problem/plan.js";
import { scenario } from "./scenario.js";
import { faultOfSchedule } from "./schedules.js";
import { SimulatedStore } from "./simulated-store.js";
import { simulate } from "./simulation.js";

afterEach(() => vi.restoreAllMocks());

// `npm run simulate` runs 10,000 of them.
test("40 schedules of faults all end as optimize does", { timeout: 240_000 }, async () => {
  const losses = vi.spyOn(LossTracker.prototype, "record");
  const puts = vi.spyOn(SimulatedStore.prototype, "put");
  const damages = vi.spyOn(SimulatedStore.prototype, "damageNewest");
  const moves = vi.spyOn(Term.prototype, "move");
  for (let seed = 0; seed < 40; seed++) expect(await faultOfSchedule(seed)).toBeUndefined();
  expect(new Set(losses.mock.calls.map(([{ cause }]) => cause))).toEqual(new Set(["crash", "refusal", "timeout"]));
  expect(puts).toHaveReturnedWith(false);
  expect(damages).toHaveBeenCalled();
  expect(moves).toHaveBeenCalled();
});

test("the simulation can fail: it catches an island that takes repeated migrants for new ones", async () => {
  const { receive } = Mailbox.prototype;
  const seen = new WeakMap<Mailbox, Set<string>>();
  vi.spyOn(Mailbox.prototype, "receive").mockImplementation(function (this: Mailbox, message) {
    const key = `${message.type} ${message.from} ${message.epoch}`;
    const keys = seen.get(this) ?? new Set();
    receive.call(
      this,
      keys.has(key) && message.type === "migrants" ? { ...message, epoch: message.epoch + 1 } : message,
    );
    seen.set(this, keys.add(key));
  });
  let fault: unknown;
  for (let seed = 0; seed < 100 && !fault; seed++) fault = await faultOfSchedule(seed).catch(String);
  expect(fault).toMatch(/another result/);
});

test("the schedules include fronts, and catch a saved front that lacks a member", async () => {
  const seeds = [...Array(210).keys()].filter((seed) => Object.keys(scenario(seed).objectives ?? {}).length > 1);
  expect(seeds.length).toBeGreaterThanOrEqual(20);
  const { restore } = Archive.prototype;
  vi.spyOn(Archive.prototype, "restore").mockImplementation(function (this: Archive, { members, dropped }) {
    restore.call(this, { members: members.slice(1), dropped });
  });
  let fault: unknown;
  for (const seed of seeds) fault ??= await faultOfSchedule(seed).catch(String);
  expect(fault).toMatch(/another result/);
});

test.each([
  ["islands that replay nothing", () => vi.spyOn(ReplayTable.prototype, "findScore").mockReturnValue(undefined)],
  ["a master that repeats a lost task unread", () => vi.spyOn(Journal.prototype, "invalidate").mockReturnValue()],
])("the count of calls can fail: it catches %s", async (_, breakJournal) => {
  breakJournal();
  let fault: unknown;
  for (let seed = 0; seed < 300 && !fault; seed++) fault = await faultOfSchedule(seed);
  expect(fault).toMatch(/stored evaluations again/);
});

test("a fault counts only if the run has not ended before its epoch", async () => {
  const settings = {
    seed: 1,
    islands: 4,
    population: 48,
    topology: "none",
    migrationInterval: 1,
    generations: 500,
    stall: 3,
  } as const;
  const early: Problem = { ...scenario(1), settings };
  const expected = await optimize(early);
  const failingFrom = (generation: number) => ({ mutationRate: (t: number) => (t >= generation ? 2 : 0.1) });
  for (let seed = 0; seed < 20; seed++) {
    const survived = simulate(planRun(early, failingFrom(expected.generations)), seed).outcome;
    expect(survived).toMatchObject({ result: { best: expected.best, generations: expected.generations } });
    const failed = simulate(planRun(early, failingFrom(expected.generations - 1)), seed).outcome;
    expect(failed).toMatchObject({ reason: expect.stringContaining("mutationRate") });
  }
});
