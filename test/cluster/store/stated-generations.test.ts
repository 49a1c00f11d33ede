import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { FileStore } from "../../../cluster/store/files.js";
import { RunRepository } from "../../../cluster/store/runs.js";
import { folderWith } from "./fixtures.js";

describe.each(["says", "does not say, as in format 1,"])("where the record %s what was stated", (record) => {
  test.each([
    ["a flag's 100 generations are kept", "", ["--generations", "100"], 100],
    ["the problem file's 100 generations are kept", "generations: 100", [], 100],
    ["the default generations give way", "", [], null],
  ])("%s when a time limit is added", async (_, settings, flags, generations) => {
    const { cwd, json } = folderWith({});
    const problem = `{ genome: { type: "binary", length: 4 }, fitness: (x) => x[0], settings: { ${settings} } }`;
    writeFileSync(join(cwd, "p.js"), `export default ${problem};`);
    await json("run", "p.js", "--name", "r", "--workers", "1", ...flags);
    const repository = new RunRepository(new FileStore(join(cwd, ".atoll/runs")));
    if (record !== "says") await repository.change("r", ({ generationsStated, ...rest }) => rest);
    const resumed = await json("resume", "r", "--time-limit", generations ? "600" : "0.5");
    expect(resumed).toMatchObject({ settings: { generations }, stop: generations ? "generations" : "time" });
  });
});
