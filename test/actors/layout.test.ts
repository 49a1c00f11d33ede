import { expect, test } from "vitest";
import { LayoutChooser } from "../../actors/supervisor/layout.js";
import { outlineOf, planRun } from "../../src/problem/plan.js";
import { sphere } from "../src/problems.js";

const chooser = (mode, islands, workers, settings = {}) =>
  new LayoutChooser(mode, outlineOf(planRun(sphere, { islands, population: 20 * islands, ...settings })), workers);

/** Four workers are busy with a quick fitness, unless `changes` says otherwise. */
const pace = (changes = {}) => ({
  now: 0,
  workers: 4,
  epochMs: 50,
  busy: 0.9,
  fitnessMs: 0.001,
  searchMs: 0.001,
  wallMs: 0.001,
  ...changes,
});
const minuteLong = pace({ fitnessMs: 60_000, wallMs: 15_000, epochMs: Number.POSITIVE_INFINITY });

test.each([
  [8, 4, "spread"],
  [17, 4, "spread"],
  [3, 1, "spread"],
  [1, 4, "evaluators"],
  [5, 4, "evaluators"],
])("before anything is measured, %i islands on %i workers start as %s", (islands, workers, layout) => {
  expect(chooser("auto", islands, workers).layout).toBe(layout);
});

test("a mode that the user chose is kept, whatever is measured", () => {
  const [islands, masterSlave] = [chooser("islands", 5, 4), chooser("master-slave", 4, 4)];
  expect([islands.reconsider(minuteLong), masterSlave.reconsider(pace({ wallMs: 1 }))]).toEqual([false, false]);
  expect([islands.layout, masterSlave.layout]).toEqual(["spread", "evaluators"]);
});

test("a timeout or a crash keeps the fitness on evaluators, however quick it is", () => {
  const crashed = chooser("auto", 4, 4);
  crashed.isolate();
  for (const choice of [crashed, chooser("auto", 4, 4, { timeout: 1 }), chooser("islands", 4, 4, { timeout: 1 })]) {
    expect(choice.reconsider(pace({ wallMs: 1 }))).toBe(false);
    expect(choice.layout).toBe("evaluators");
  }
});

test("a fitness that takes a minute goes to evaluators at once, unless there is one worker", () => {
  const choice = chooser("auto", 4, 4);
  expect(choice.reconsider({ ...minuteLong, workers: 1 })).toBe(false);
  expect(choice.reconsider(minuteLong)).toBe(true);
  expect(choice.reconsider(minuteLong)).toBe(false);
  expect(choice.layout).toBe("evaluators");
});

test("a fitness of ten milliseconds goes to evaluators only after five such paces in a row", () => {
  const choice = chooser("auto", 4, 4);
  const costs = [10, 10, 10, 10, 0.001, 10, 10, 10, 10, 10];
  expect(costs.findIndex((fitnessMs) => choice.reconsider(pace({ fitnessMs })))).toBe(9);
  expect(choice.layout).toBe("evaluators");
});

test("evaluators that did not pay are tried again once the fitness is much slower, or ever more seldom", () => {
  const choice = chooser("auto", 1, 4);
  const hold = (fitnessMs, now = 0) => {
    for (let i = 0; i < 10 && !choice.reconsider(pace({ fitnessMs, now, wallMs: 4 })); i++);
    return choice.layout;
  };
  expect([hold(1), hold(1.5), hold(3)]).toEqual(["spread", "spread", "evaluators"]);
  expect([hold(1), hold(1, 9000), hold(1, 11_000)]).toEqual(["spread", "spread", "evaluators"]);
});

test("one slow spell does not take a millisecond's fitness off its evaluators, but a quick one leaves at once", () => {
  const choice = chooser("auto", 1, 4);
  const paces = [0.3, 2, 2, 0.3, 2].map((wallMs) => pace({ fitnessMs: 1, wallMs }));
  expect(paces.some((measured) => choice.reconsider(measured))).toBe(false);
  expect(chooser("auto", 1, 4).reconsider(pace({ wallMs: 0.01 }))).toBe(true);
});

test("islands that mostly wait for migrants are gathered, and spread again if that was quicker", () => {
  const choice = chooser("auto", 4, 4);
  const hold = (changes) => {
    for (let i = 0; i < 10 && !choice.reconsider(pace(changes)); i++);
    return choice.layout;
  };
  expect(hold({ epochMs: 1, busy: 0.9 })).toBe("spread");
  expect(hold({ epochMs: 1, busy: 0.2 })).toBe("gathered");
  expect(hold({ epochMs: 0.5 })).toBe("gathered");
  expect(hold({ epochMs: 2 })).toBe("spread");
  expect(hold({ epochMs: 1, busy: 0.2 })).toBe("spread");
  expect(hold({ epochMs: 1, busy: 0.2, now: 60_000 })).toBe("gathered");
});
