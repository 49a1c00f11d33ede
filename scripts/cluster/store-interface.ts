// This script lists what programs can rely on in a built atoll: its exports, commands, flags and JSON fields.
// Run it once for each release, and the tests hold every later version to the list:
//   npx tsx scripts/cluster/store-interface.ts FOLDER_OF_A_BUILT_ATOLL > test/fixtures/interface/VERSION.txt
import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";

// The problem has constraints, failures and a description, so that a result has its optional fields.
const PROBLEM = `export default (input) => ({
  genome: { type: "real", lower: [0, 0], upper: [1, 1], names: ["a", "b"] },
  constraints: ([a, b]) => [a + b - 1.5],
  describe: ([a]) => ({ a }),
  fitness([a, b]) {
    if (a < 0.2) throw new Error("too small");
    return a * b + input.param("shift", 0);
  },
  settings: { seed: 1, islands: 2, generations: 12 },
});
`;
const ENTRIES = { "atoll-ga": ["index", "src"], "atoll-ga/cluster": ["cluster", "cluster"] };

/** Lists the path and the type of every value within a JSON value. */
function fieldsOf(path: string, value: unknown): string[] {
  if (Array.isArray(value)) return [`${path}: list`, ...value.flatMap((item) => fieldsOf(`${path}[]`, item))];
  if (value === null) return [path];
  if (typeof value !== "object") return [path, `${path}: ${typeof value}`];
  return [path, ...Object.entries(value).flatMap(([key, field]) => fieldsOf(`${path}.${key}`, field))];
}

async function exportsOf(root: string): Promise<string[]> {
  const lines: string[] = [];
  for (const [entry, [built, source]] of Object.entries(ENTRIES)) {
    const library = await import(pathToFileURL(join(root, `dist/${built}.js`)).href);
    for (const [name, value] of Object.entries(library)) lines.push(`export ${entry} ${name}: ${typeof value}`);
    // Types leave nothing in the build, so their names are read from the source.
    for (const [, list] of readFileSync(join(root, source, "index.ts"), "utf8").matchAll(/export (?:type )?{([^}]*)}/g))
      for (const [, name] of list.matchAll(/(\w+)\s*(?:,|$)/g)) lines.push(`export ${entry} ${name}`);
  }
  return lines;
}

export async function interfaceOf(root: string): Promise<string[]> {
  const cwd = mkdtempSync(join(tmpdir(), "atoll-"));
  const where = { cwd, env: { ...process.env, ATOLL_SERVER: "", ATOLL_TOKEN: "", NO_COLOR: "1" } };
  const bin = join(root, "bin/atoll.js");
  const lines = await exportsOf(root);
  const children: ChildProcess[] = [];
  const text = async (...args: string[]): Promise<string> =>
    (await promisify(execFile)(process.execPath, [bin, ...args], where)).stdout;
  const json = async (...args: string[]): Promise<void> => {
    lines.push(...fieldsOf(`json ${args[0]} `, JSON.parse(await text(...args, "--json"))));
  };
  /** Starts a command that goes on, and gives the first line that it prints. */
  const serve = async (output: "stdout" | "stderr", ...args: string[]): Promise<string> => {
    const child = spawn(process.execPath, [bin, ...args], where);
    children.unshift(child);
    for await (const line of createInterface(child[output])) return line;
    throw new Error(`atoll ${args[0]} ended at once`);
  };
  try {
    writeFileSync(join(cwd, "problem.js"), PROBLEM);
    for (const [, command] of (await text("--help")).matchAll(/^ {2}(\w+) \[options\]/gm)) {
      const help = await text(command, "--help");
      lines.push(`command ${command}`);
      for (const [, flag, value] of help.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)( [<[])?/gm))
        lines.push(`flag ${command} ${flag}${value ? " VALUE" : ""}`);
    }
    await json("init", "new.ts");
    await json("run", "problem.js", "--name", "r", "--workers", "1", "--local-search");
    await json("run", "problem.js", "--algorithm", "auto", "--workers", "1");
    await json("resume", "r", "--generations", "14", "--workers", "1");
    await json("runs");
    for (const command of ["status", "watch", "result", "report", "stop", "remove"]) await json(command, "r");
    await json("speedup", "problem.js", "--workers", "1,2", "--repeats", "1", "--mode", "islands");
    const dashboard = JSON.parse(await serve("stdout", "dashboard", "--port", "0", "--json"));
    const broker = JSON.parse(await serve("stdout", "broker", "--port", "0", "--json"));
    lines.push(...fieldsOf("json dashboard ", dashboard), ...fieldsOf("json broker ", broker));
    const server = ["--server", broker.url];
    await serve("stderr", "node", "--workers", "1", ...server);
    await json("run", "problem.js", "--name", "d", "--generations", "1000000000", "--detach", ...server);
    await json("nodes", ...server);
    // How far the run has come decides which of its fields are null, so only the outer names count.
    lines.push(
      ...Object.keys(JSON.parse(await text("pause", "d", "--json", ...server))).map((key) => `json pause .${key}`),
    );
    return [...new Set(lines)].sort();
  } finally {
    for (const child of children) if (child.kill()) await once(child, "exit");
    rmSync(cwd, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  console.log((await interfaceOf(resolve(process.argv[2]))).join("\n"));
