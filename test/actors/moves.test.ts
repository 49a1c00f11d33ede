import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { Mailbox } from "../../actors/island/mailbox.js";
import { subjects } from "../../actors/messages/subjects.js";
import { planMoves } from "../../actors/supervisor/moves.js";
import { Fleet } from "../../scripts/cluster/fleet/fleet.js";
import { RUN } from "../../scripts/cluster/fleet/node.js";
import { SimulatedThread } from "../../scripts/cluster/fleet/thread.js";
import { optimize } from "../../src/index.js";
import { planRun } from "../../src/problem/plan.js";
import { repeatable, sphere } from "../src/problems.js";
import { overhear } from "./overhear.js";

afterEach(() => vi.restoreAllMocks());

test("a move keeps every island, evens out the load, and only adds to or takes from the end of a worker's list", () => {
  const sizes = fc.record({
    survivors: fc.integer({ min: 1, max: 9 }),
    lost: fc.nat(5),
    newcomers: fc.nat(5),
    more: fc.nat(40),
  });
  const holds = fc.property(sizes, ({ survivors, lost, newcomers, more }) => {
    const islands = [...Array(survivors + lost + newcomers + more).keys()];
    const shareOf = (place) => islands.filter((island) => island % (survivors + lost) === place);
    const before = new Map(Array.from({ length: survivors }, (_, place) => [`old.${place}`, shareOf(place)]));
    const orphans = Array.from({ length: lost }, (_, place) => shareOf(survivors + place)).flat();
    const changed = planMoves(before, orphans, [...Array(newcomers).keys()].map(String));
    const after = [...new Map([...before, ...changed]).values()];
    expect(after.flat().sort((a, b) => a - b)).toEqual(islands);
    expect(Math.min(...after.map(({ length }) => length))).toBe(Math.floor(islands.length / (survivors + newcomers)));
    for (const [worker, held] of before) {
      const now = changed.get(worker) ?? held;
      expect(now.slice(0, held.length)).toEqual(held.slice(0, now.length));
    }
  });
  fc.assert(holds);
});

const settings = { seed: 1, algorithm: "ga", islands: 8, population: 64, migrationInterval: 1, generations: 90 };

/** Eight islands run on four nodes, of which the second dies. The calls of each evaluation are counted. */
function runWithDeath(restartMs?: number) {
  vi.spyOn(process, "cpuUsage").mockReturnValue({ user: 0, system: 0 });
  const calls = new Map<number, number>();
  const fitness = (x, context) => {
    const key = context.random();
    calls.set(key, (calls.get(key) ?? 0) + 1);
    SimulatedThread.running.spend(40);
    return sphere.fitness(x, context);
  };
  const fleet = new Fleet(planRun({ ...sphere, fitness }, settings), "islands", 8, 2);
  const sent = overhear(fleet);
  fleet.world.clock.at(10_000, () => fleet.nodes[1].kill());
  if (restartMs) fleet.world.clock.at(10_000 + restartMs, () => fleet.join(2));
  const outcome = fleet.run(90_000);
  const assigns = sent.filter(({ message }) => message.type === "assign");
  return { outcome, calls, assigns, later: assigns.filter(({ at }) => at > 10_000) };
}

test("a lost node's islands join those of two other workers, and nothing that was stored is scored again", async () => {
  const { outcome, calls, assigns, later } = runWithDeath();
  expect(repeatable(outcome.result)).toEqual(repeatable(await optimize(sphere, settings)));
  expect(new Set(assigns.map(({ message }) => message.term)).size).toBe(1);
  expect(later.map(({ message }) => message.islands.map(({ island }) => island))).toEqual([
    [0, 2],
    [1, 3],
  ]);
  // Each of the two dead workers had one evaluation under way, and at most one on its way to the store.
  expect([...calls.values()].filter((count) => count > 1).length).toBeLessThanOrEqual(4);
  expect(outcome.result.cost.history).toBe("whole");
});

test("a node that comes in its place gets those islands, and the other nodes hear nothing of it", async () => {
  const { outcome, later } = runWithDeath(12_000);
  expect(repeatable(outcome.result)).toEqual(repeatable(await optimize(sphere, settings)));
  const told = (node, slot) => subjects.worker(RUN, `${String(node).padStart(12, "0")}.${slot}`);
  const holdings = new Map(later.map(({ subject, message }) => [subject, message.islands.map(({ island }) => island)]));
  expect(Object.fromEntries(holdings)).toEqual({
    [told(0, 0)]: [0],
    [told(0, 1)]: [1],
    [told(4, 0)]: [2],
    [told(4, 1)]: [3],
  });
});

test("those islands would wait for ever if their neighbours kept only the migrants that a new checkpoint needs", () => {
  const { trim } = Mailbox.prototype;
  vi.spyOn(Mailbox.prototype, "trim").mockImplementation(function (firstIn, _, firstSaved) {
    trim.call(this, firstIn, firstSaved, firstSaved);
  });
  expect(runWithDeath().outcome).toBeUndefined();
});
