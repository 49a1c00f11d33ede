import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pack } from "../../../cluster/packing.js";
import { seal } from "../../../cluster/store/seal.js";
import { fromRoot } from "../../support/atoll.js";
import { folderWith } from "./fixtures.js";

test.each([
  ["checkpoint", "paused"],
  ["record", "paused"],
  ["outline", "paused"],
  ["result", "finished"],
])("an intact %s that does not fit its format is an error, and nothing is changed", async (part, state) => {
  const { cwd, text } = folderWith({ r: `format-1/runs/files/ga-${state}` });
  const folder = join(cwd, ".atoll/runs/r");
  for (const file of readdirSync(folder).filter((name) => name.startsWith(part)))
    writeFileSync(join(folder, file), seal(pack({ other: 1 })));
  const contents = () => readdirSync(folder).map((file) => [file, readFileSync(join(folder, file), "hex")]);
  const before = contents();
  const { status, stderr } = await text("resume", "r");
  expect(status).toBe(1);
  expect(stderr).toContain(`the stored ${part} of run r is intact, but does not fit format`);
  expect(contents()).toEqual(before);
});

test("an intact problem that does not fit its format is not called damaged", async () => {
  const { cwd, text } = folderWith({ r: "format-1/runs/files/ga-paused" });
  const folder = join(cwd, ".atoll/runs/r");
  writeFileSync(
    join(
      folder,
      readdirSync(folder).find((name) => name.startsWith("problem")),
    ),
    seal(pack({ code: 1 })),
  );
  expect((await text("resume", "r", "--workers", "1")).stderr).toMatch(/problem is intact, .*invalid type at code/);
});

test("no stored schema is built from a message's", () => {
  const folder = fromRoot("cluster/store");
  const formats = readdirSync(folder).filter((name) => /^format-\d+\.ts$/.test(name));
  expect(formats).toContain("format-1.ts");
  for (const file of formats)
    expect(readFileSync(join(folder, file), "utf8")).not.toMatch(/^import (?!type).*"\.\.\//m);
});
