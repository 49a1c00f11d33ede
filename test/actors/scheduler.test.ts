import { expect, test } from "vitest";
import { freshSnapshot, IslandActor } from "../../actors/island/island-actor.js";
import { IslandScheduler } from "../../actors/island/scheduler.js";
import { TimeSlice } from "../../src/evaluation/time-slice.js";
import { planRun } from "../../src/problem/plan.js";
import { sphere } from "../src/problems.js";

test.each([
  ["its migrants", 5],
  ["a grant", 1],
])("an island's window is scored while it waits for %s", (_, horizon) => {
  const plan = planRun(sphere, { parallel: 12, islands: 2, population: 20, migrationInterval: 1, seed: 1 });
  const scored = [];
  const serve = (batch) => {
    for (; batch.started < batch.count; batch.started++) {
      scored.push(batch.idOf(batch.started));
      batch.enterMerit(batch.started, -scored.length);
    }
  };
  const slice = new TimeSlice(() => 0);
  slice.begin(1);
  const scheduler = new IslandScheduler({ serve, abort() {}, full: false }, slice, true);
  const actor = new IslandActor(plan, freshSnapshot(0), () => {});
  scheduler.horizon = horizon;
  scheduler.wake(actor);
  while (scheduler.work());
  expect([scheduler.idle, actor.generation]).toEqual([true, 1]);
  expect(scored).toEqual(Array.from({ length: 10 + 6 }, (_, id) => id));
});
