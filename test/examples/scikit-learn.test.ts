import { expect, test } from "vitest";
import { findScikitLearn } from "../../scripts/scikit-learn.js";
import { atoll, fromRoot } from "../support/atoll.js";
import { scratchFolder } from "../support/scratch.js";

const PATH = findScikitLearn();

test.skipIf(!PATH && !process.env.CI)(
  "the scikit-learn example finds an accurate model that is small enough, and trains none twice",
  { timeout: 120_000 },
  async () => {
    if (!PATH) throw new Error("scikit-learn is missing: `node scripts/setup.js --scikit-learn` installs it");
    const options = { cwd: scratchFolder({}), env: { PATH, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" } };
    const flags = ["--seed", "1", "--workers", "1", "--max-evaluations", "25", "--name", "digits", "--json"];
    const ran = await atoll(["run", fromRoot("examples/scikit-learn/problem.json"), ...flags], options);
    const { best, failures, cost } = JSON.parse(ran.stdout);
    expect([best.feasible, failures, cost.calls]).toEqual([true, 0, 25]);
    expect(best.outputs.error).toBeLessThan(0.045);
    expect(best.outputs.kilobytes).toBeLessThanOrEqual(80);

    const [head, ...rows] = (await atoll(["history", "digits", "--csv"], options)).stdout.trim().split(/\r?\n/);
    const column = (name: string) => rows.map((row) => row.split(",")[head.split(",").indexOf(name)]);
    expect(new Set(column("model")).size).toBe(3);
    expect(column("units").map((cell) => cell !== "")).toEqual(column("model").map((model) => model === "network"));
  },
);
