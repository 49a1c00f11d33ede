import { afterEach, expect, test, vi } from "vitest";
import { Pacer } from "../../actors/dispatcher/pacer.js";
import { Journal } from "../../actors/journal/journal.js";
import { Fleet } from "../../scripts/cluster/fleet/fleet.js";
import { SimulatedThread } from "../../scripts/cluster/fleet/thread.js";
import { optimize } from "../../src/index.js";
import { planRun } from "../../src/problem/plan.js";
import { repeatable, sphere } from "../src/problems.js";
import { overhear } from "./overhear.js";

afterEach(() => vi.restoreAllMocks());

/** With the processor's clock stopped, only the fitness and the network take time, so every run is the same. */
function start(mode, workers, fitnessMs, settings) {
  vi.spyOn(process, "cpuUsage").mockReturnValue({ user: 0, system: 0 });
  const fitness = (x, context) => {
    SimulatedThread.running.spend(fitnessMs * (0.9 + 0.2 * context.random()));
    return sphere.fitness(x, context);
  };
  const fleet = new Fleet(planRun({ ...sphere, fitness }, settings), mode, workers, 64);
  const sent = overhear(fleet);
  return { fleet, ofType: (type) => sent.filter(({ message }) => message.type === type) };
}

const ga = { seed: 1, algorithm: "ga" };

test("among 3,000 holders an assignment is no larger than among 100, and each reports less often", () => {
  const [few, many] = [100, 3000].map((islands) => {
    const { fleet, ofType } = start("islands", islands, 1000, { ...ga, islands });
    fleet.run(2900);
    return { size: ofType("assign")[0].size, reports: ofType("report").length / islands };
  });
  expect(many.size).toBeLessThan(few.size + 8);
  expect(many.reports).toBeLessThan(0.75 * few.reports);
});

test("the list of evaluators is not repeated once the master has it", () => {
  const { fleet, ofType } = start("master-slave", 130, 1000, { ...ga, population: 200 });
  fleet.world.clock.at(4000, () => fleet.nodes[2].kill());
  fleet.run(20_000);
  const later = ofType("evaluatorList").filter(({ at }) => at > 1000);
  expect(later.map(({ message }) => message.evaluators.length)).toEqual([128]);
});

test("a master of 400 evaluators sends tasks ahead, outlives a node, and gives the result of optimize", async () => {
  const settings = { ...ga, islands: 80, migrationInterval: 2, maxEvaluations: 6000 };
  const { fleet, ofType } = start("master-slave", 400, 500, settings);
  fleet.world.clock.at(3000, () => fleet.nodes[3].kill());
  fleet.run(2900);
  expect(ofType("task").length - ofType("answer").length).toBeGreaterThan(700);
  expect(repeatable(fleet.run(60_000).result)).toEqual(repeatable(await optimize(sphere, settings)));
});

test("a master finds what a lost node stored and did not tell it, and decodes no other node's entries", () => {
  const { fleet, ofType } = start("master-slave", 70, 1000, { ...ga, population: 500 });
  const { clock, network } = fleet.world;
  const { carry } = network;
  const lost = fleet.nodes[1];
  const taken = vi.spyOn(Journal.prototype, "take");
  network.carry = (from, packet) => (from === lost && clock.now > 2000 ? undefined : carry(from, packet));
  fleet.run(9000);
  const theirs = ofType("task").filter(({ subject }) => subject.includes(lost.info.id));
  const ids = theirs.flatMap(({ message }) => message.ids);
  expect(ofType("task").filter(({ message }) => ids.includes(message.ids[0]))).toEqual(theirs);
  expect(new Set(taken.mock.calls.map(([{ node }]) => node))).toEqual(new Set([lost.info.name]));
});

test("the journal keeps all of a slow first population, however large", () => {
  // Of quick evaluations, each of this many islands would keep its first 20.
  const { fleet, ofType } = start("islands", 1, 1000, { ...ga, islands: 5000, population: 250_000 });
  fleet.run(30_000);
  expect(fleet.world.journal.entriesBefore.at(-1)).toBeGreaterThan(25);
  expect(ofType("report").at(-1).message.wholeHistory).toBe(true);
});

test("a master of many evaluators pauses between rounds, and is woken once when the pause is over", () => {
  const later = vi.fn();
  const pacer = new Pacer({ clock: () => 100, later, wake() {} });
  pacer.endRound(256, 1000);
  expect(pacer.allows(100)).toBe(true);
  pacer.endRound(10_000, 100);
  expect([110, 120, 130].map((now) => pacer.allows(now))).toEqual([false, false, true]);
  expect(later.mock.calls).toEqual([[20, expect.any(Function)]]);
  pacer.endRound(10_000, 60_000);
  expect([189, 191].map((now) => pacer.allows(now))).toEqual([false, true]);
});
