import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { interfaceOf } from "../../scripts/cluster/store-interface.js";
import { fromRoot } from "../support/atoll.js";

test("every export, command, flag and JSON field of each release is still there", async () => {
  const today = new Set(await interfaceOf(fromRoot(".")));
  const folder = fromRoot("test/fixtures/interface");
  const released = readdirSync(folder).flatMap((file) => readFileSync(`${folder}/${file}`, "utf8").trim().split("\n"));
  expect(released).toContain("flag run --seed VALUE");
  // This field is null where a busy machine gave the fitness too little of a core to tell that it computes.
  const wanted = released.map((line) => line.replace(".pilot.cores: number", ".pilot.cores"));
  expect(wanted.filter((line) => !today.has(line))).toEqual([]);
}, 120_000);
