import type { Result } from "atoll-ga";
import { expect, test } from "vitest";
import { folderWith, readJson, STORED } from "./fixtures.js";

const stored: Record<string, Result> = readJson(STORED, "format-1/auto/stored.json");

test.each(Object.entries(stored))(
  "a run of auto 1 with %s genes goes on from its stable part, and says so",
  async (name, before) => {
    const { text } = folderWith({ [name]: `format-1/auto/${name}` });
    const { status, stdout, stderr } = await text("resume", name, "--generations", "120", "--workers", "1", "--json");
    expect(status, stderr).toBe(0);
    expect(stderr).toContain('This run was saved by version 1 of "auto"');
    const after: Result = JSON.parse(stdout);
    expect(after).toMatchObject({ generations: 120, autoVersion: 2 });
    expect(after.best.fitness).toBeLessThanOrEqual(before.best.fitness);
    for (const { name, evaluations } of before.searches ?? [])
      expect(after.searches?.find((search) => search.name === name)?.evaluations).toBeGreaterThanOrEqual(evaluations);
    const spent = before.searches.reduce((sum, { evaluations }) => sum + evaluations, 0);
    const paid = after.trace.filter((row) => row.generation === 80).reduce((sum, row) => sum + row.evaluations, 0);
    expect(paid).toBe(spent);
  },
);
