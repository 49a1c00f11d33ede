// Makes a stored run of "auto" for each type of genome, since each keeps another state in its checkpoint.
// Like store-fixtures.ts, run it once for each new format.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { STORE_FORMAT } from "../../cluster/store/seal.js";
import { fromRoot } from "../bench/measure.js";

const GENOMES = {
  real: { type: "real", length: 3, lower: -5, upper: 5 },
  mixed: {
    type: "mixed",
    fields: {
      a: { type: "real", lower: 0.01, upper: 5, log: true },
      b: { type: "integer", lower: -9, upper: 9 },
      c: { type: "choice", values: [3, 1, 2] },
    },
  },
  binary: { type: "binary", length: 40 },
  integer: { type: "integer", length: 5, lower: -500, upper: 500 },
  permutation: { type: "permutation", length: 9 },
};

// Rough enough that every search has had a turn by the end.
const problem = (genome: object): string => `export default {
  genome: ${JSON.stringify(genome)},
  goal: "minimize",
  fitness: (x) => Object.values(x).reduce((sum, v, i, all) => sum + v * v + ((1234.5 * (v + i) * (all[i - 1] ?? 1)) % 7), 0),
  settings: { algorithm: "auto", seed: 1, generations: 80 },
};
`;

const target = fromRoot(`test/fixtures/stored/format-${STORE_FORMAT}/auto`);
if (existsSync(target)) throw new Error(`${target} exists, and a released format's runs must never change`);
const cwd = mkdtempSync(join(tmpdir(), "atoll-"));
const env = { ...process.env, ATOLL_SERVER: "" };
const stored: Record<string, unknown> = {};
for (const [name, genome] of Object.entries(GENOMES)) {
  writeFileSync(join(cwd, "problem.js"), problem(genome));
  const args = [fromRoot("bin/atoll.js"), "run", "problem.js", "--name", name, "--json"];
  const { best, searches } = JSON.parse(execFileSync(process.execPath, args, { cwd, env, encoding: "utf8" }));
  stored[name] = { best, searches };
}
cpSync(join(cwd, ".atoll/runs"), target, { recursive: true });
writeFileSync(join(target, "stored.json"), `${JSON.stringify(stored)}\n`);
rmSync(cwd, { recursive: true });
