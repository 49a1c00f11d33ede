// This script stores a finished run of each feature that leaves a mark in the store, with its journal. Run it once when a
// format is released: npx tsx scripts/cluster/store-feature-fixtures.ts
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { STORE_FORMAT } from "../../cluster/store/seal.js";
import { fromRoot } from "../bench/measure.js";
import { HIDE_HOST, withoutFolder } from "./anonymous.js";

const REAL = 'genome: { type: "real", length: 2, lower: -2, upper: 2, names: ["a", "b"] }';
const FIELDS = `{
  kind: { type: "choice", values: ["flat", "bent"] },
  depth: { type: "integer", lower: 1, upper: 64, log: true },
  bend: { type: "real", lower: 0, upper: 1, step: 0.1, when: { kind: ["bent"] } },
}`;

/** Each run has its problem's fields, and its flags. */
const RUNS: Record<string, [string, string]> = {
  "ga-parallel": [`${REAL}, fitness: ([a, b]) => (a < -1.5 ? null : a * b)`, "--parallel 6 --islands 2"],
  "ga-warm": [`${REAL}, fitness: ([a, b]) => a * b`, "--warm-start ga-parallel"],
  "ga-program": [`${REAL}, command: ["sh", "-c", "cat > in.json; wc -c < in.json"], keep: ["in.json"]`, ""],
  "nsga2-front": [
    `${REAL}, fitness: ([a, b]) => ({ f: a * a, g: (a - 1) * (a - 1) + b * b, b, note: "é" }),
    objectives: { f: "minimize", g: "minimize" }, subjectTo: { b: { max: 1 } }`,
    "--algorithm nsga2 --islands 2",
  ],
  "auto-real": [`${REAL}, fitness: ([a, b]) => a * b`, "--algorithm auto"],
  "auto-parallel": [`${REAL}, fitness: ([a, b]) => a * b`, "--algorithm auto --parallel 4"],
  "auto-mixed": [
    `genome: { type: "mixed", fields: ${FIELDS} }, fitness: (x) => x.depth * (x.bend ?? 0.5)`,
    "--algorithm auto",
  ],
  "auto-binary": [
    'genome: { type: "binary", length: 12 }, fitness: (x) => x.reduce((a, b) => 2 * a + b)',
    "--algorithm auto",
  ],
};

const target = fromRoot(`test/fixtures/stored/format-${STORE_FORMAT}/features`);
if (existsSync(target)) throw new Error(`${target} exists, and a released format's runs must never change`);
const cwd = mkdtempSync(join(tmpdir(), "atoll-"));
writeFileSync(join(cwd, "host.cjs"), HIDE_HOST);

function atoll(line: string): string {
  const args = ["--require", join(cwd, "host.cjs"), fromRoot("bin/atoll.js"), ...line.trim().split(" "), "--json"];
  return execFileSync(process.execPath, args, { cwd, env: { ...process.env, ATOLL_SERVER: "" }, encoding: "utf8" });
}

function outcomeOf(json: string): unknown {
  const { stop, best, generations, evaluations, failures, front } = JSON.parse(json);
  return { stop, best, generations, evaluations, failures, front };
}

try {
  const expected: Record<string, unknown> = {};
  for (const [name, [fields, flags]] of Object.entries(RUNS)) {
    writeFileSync(join(cwd, `${name}.js`), `export default { ${fields} };\n`);
    const finished = outcomeOf(
      atoll(`run ${name}.js --name ${name} --seed 1 --population 12 --generations 3 --workers 1 ${flags}`),
    );
    const rows: Record<string, unknown>[] = JSON.parse(atoll(`history ${name}`));
    const kept = rows.map(({ id, genes, fitness, outputs, failure }) => [id, genes, fitness, outputs, failure]);
    expected[name] = { finished, history: createHash("sha256").update(JSON.stringify(kept)).digest("hex") };
    const folder = join(cwd, ".atoll/runs", name);
    mkdirSync(join(target, name), { recursive: true });
    for (const file of readdirSync(folder)) {
      const bytes = readFileSync(join(folder, file));
      writeFileSync(join(target, name, file), file === "journal" ? bytes : withoutFolder(bytes, cwd));
    }
  }
  for (const name of Object.keys(RUNS).filter((run) => !run.startsWith("auto")))
    Object.assign(expected[name] as object, { resumed: outcomeOf(atoll(`resume ${name} --generations 5`)) });
  writeFileSync(join(target, "expected.json"), `${JSON.stringify(expected)}\n`);
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
