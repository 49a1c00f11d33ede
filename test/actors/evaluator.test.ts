import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { WorkerActor } from "../../actors/worker.js";
import { planRun } from "../../src/problem/plan.js";

/** An evaluator with a task of three genomes, each of which takes `ms`. The test acknowledges its appends. */
function scenario(ms, wrap = (score) => score) {
  let now = 0;
  const [scored, answers, appends, timers] = [[], [], [], []];
  const fitness = ([x]) => {
    now += ms;
    scored.push(x);
    return wrap(x);
  };
  const plan = planRun({ genome: { type: "real", length: 1, lower: 0, upper: 9 }, fitness }, { seed: 1 });
  let awake = true;
  const actor = new WorkerActor(plan, {
    ...{ run: "r", worker: "a.0", nodeName: "a", concurrency: 1, clock: () => now, wallClock: () => now },
    journal: { mode: "all", append: (entries, onStored) => appends.push({ entries, onStored }) },
    publish: (_, message) => answers.push(message),
    later: (delay, act) => timers.push({ delay, act }),
    wake: () => (awake = true),
    announce() {},
    listen() {},
  });
  const task = { type: "task", term: 1, master: "m.0", id: 1, keep: "all", island: 0, ids: [4, 5, 6] };
  actor.receive("", { ...task, genes: Float64Array.of(1, 2, 3) });
  const work = () => {
    while (awake) awake = actor.work();
  };
  const after = (delay, act) => {
    now += delay;
    act();
    work();
  };
  work();
  const copies = () => appends.flatMap(({ entries }) => entries.map(({ ids, ms }) => [ids, ms]));
  return { actor, scored, answers, appends, timers, after, copies };
}

test("each slow evaluation of a task is stored before the next begins, and the waits count for none of them", () => {
  const { scored, answers, appends, after, copies } = scenario(250);
  expect(scored).toEqual([1]);
  after(30, () => appends[0].onStored(1));
  expect(scored).toEqual([1, 2]);
  expect(answers).toEqual([]);
  after(30, () => appends[1].onStored(2));
  expect(copies()).toEqual([4, 5, 6].map((id) => [[id], 250]));
  expect(answers).toMatchObject([{ id: 1, calls: 3, origin: { ms: 750 } }]);
});

test("so is each of an async fitness, which may block before it returns its promise", async () => {
  const { scored, appends, after, copies } = scenario(250, async (score) => score);
  for (const count of [1, 2]) {
    await setImmediate();
    after(0, () => {});
    expect([scored.length, appends.length]).toEqual([count, count]);
    after(30, () => appends.at(-1).onStored(count));
  }
  expect(copies()).toEqual([4, 5].map((id) => [[id], 250]));
});

test("an evaluator that watches no clock still goes on when the store is away, though a timer fires early", () => {
  const { actor, scored, timers, after } = scenario(250);
  expect(actor.watchesClock).toBe(false);
  after(timers[0].delay - 5, timers[0].act);
  expect(scored).toEqual([1]);
  after(timers[1].delay, timers[1].act);
  expect(scored).toEqual([1, 2]);
});

test("quicker evaluations are copied together at the task's end, or not at all", () => {
  expect(scenario(30).copies()).toEqual([[[4, 5, 6], 90]]);
  expect(scenario(10).copies()).toEqual([]);
});
