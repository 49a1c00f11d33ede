import { expect, test } from "vitest";
import { carried } from "../../../cluster/packing.js";
import { planAsStored } from "../../../cluster/problem/stored-plan.js";
import { outlineOf, planRun } from "../../../src/problem/plan.js";

const fields = { a: { type: "real", lower: 0.1, upper: 9, log: true }, b: { type: "integer", lower: 0, upper: 3 } };
const settings = {
  population: 30,
  selection: "tournament",
  localSearch: "Nelder-Mead",
  stall: false,
  mutationRate: () => 0.2,
  suggestions: [{ a: Math.PI, b: 1 }],
};
const problem = { genome: { type: "mixed", fields }, fitness: () => 1, settings };
const first = planRun(problem, { seed: 1 });
const stored = carried(outlineOf(first));

test("the same problem gives the same plan from its stored settings", () => {
  expect(planAsStored(problem, { seed: 1 }, stored).settings).toStrictEqual(first.settings);
});

test.each([
  [{ goal: "minimize" }, 'goal is "minimize" here, but was "maximize"'],
  [{ constraints: () => [0] }, "constrained is true here, but was absent"],
  [
    { genome: { type: "mixed", fields: { ...fields, b: { ...fields.b, upper: 4 } } } },
    "genome.fields.b.upper is 4 here",
  ],
  [{ genome: { type: "mixed", fields: { b: fields.b, a: fields.a } } }, 'in order, is "b,a" here'],
  [{ settings: { ...settings, population: 31 } }, "settings.population is 31 here, but was 30"],
  [{ settings: { ...settings, selection: { name: "tournament", k: 9 } } }, "settings.selection is"],
  [{ settings: { ...settings, mutationRate: undefined } }, 'settings.mutationRate is 0.1 here, but was "custom"'],
  [{ settings: { ...settings, suggestions: [{ a: Math.PI, b: 2 }] } }, "settings.suggestions[0].b is 2 here"],
])("a problem that comes out otherwise is refused, and the difference is named (%#)", (change, message) => {
  expect(() => planAsStored({ ...problem, ...change }, { seed: 1 }, stored)).toThrow(message);
});
