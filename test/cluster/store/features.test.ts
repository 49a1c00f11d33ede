import { createHash } from "node:crypto";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, readJson, STORED } from "./fixtures.js";

const FORMATS = readdirSync(STORED).filter((format) => existsSync(join(STORED, format, "features")));

describe.each(FORMATS)("the features stored in %s", (format) => {
  const expected = readJson(STORED, format, "features/expected.json");
  const folderOf = (name: string) => folderWith({ [name]: `${format}/features/${name}` });

  test.each(Object.keys(expected))("%s has its result and its history, and goes on", async (name) => {
    const { finished, history, resumed = { generations: 5 } } = expected[name];
    const { json } = folderOf(name);
    const [result, rows] = await Promise.all([json("result", name), json("history", name)]);
    expect(result).toMatchObject(finished);
    const kept = rows.map(({ id, genes, fitness, outputs, failure }) => [id, genes, fitness, outputs, failure]);
    expect(createHash("sha256").update(JSON.stringify(kept)).digest("hex")).toBe(history);
    const after = await json("resume", name, "--generations", "5", "--workers", "1");
    expect(after).toMatchObject({ ...resumed, cost: { history: "whole" } });
  });

  test("a program's run has the files of its best genome", async () => {
    const { cwd, json } = folderOf("ga-program");
    await json("files", "ga-program", "best", "--out", "best");
    expect(readJson(cwd, "best/in.json")).toEqual(expected["ga-program"].finished.best.genes);
  });
});
