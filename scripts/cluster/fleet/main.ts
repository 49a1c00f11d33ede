// npm run fleet [-- --workers 1000,10000 --shape islands --deaths none,restarted --evaluations 80] runs the real actors
// on a simulated cluster, with the master's and the supervisor's real processor time charged to the simulated clock.
import { execFileSync } from "node:child_process";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { fromRoot, printTable } from "../../bench/measure.js";
import type { Case, Figures } from "./measure.js";

const { values } = parseArgs({
  options: {
    workers: { type: "string", default: "1000,10000" },
    shape: { type: "string", default: "master-slave,islands" },
    deaths: { type: "string", default: "none,restarted" },
    evaluations: { type: "string" },
  },
});

// The actors are bundled as they are for a release, since tsx makes each closure slower.
const outfile = fromRoot("node_modules/.cache/fleet.mjs");
await build({
  entryPoints: [fromRoot("scripts/cluster/fleet/measure.ts")],
  outfile,
  bundle: true,
  platform: "node",
  format: "esm",
  packages: "external",
});

function measure(given: Case): Figures {
  // The process's time is one thread's only if the collector has no threads of its own.
  const flags = ["--expose-gc", "--single-threaded-gc", "--max-semi-space-size=256", "--max-old-space-size=4000"];
  const args = [...flags, outfile, JSON.stringify(given)];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

function rowsOf(all: Figures[], actor: "master" | "supervisor"): (string | number)[][] {
  const row = (name: string, figure: (load: Figures["master"]) => number): (string | number)[] => {
    const figures = all.map((one) => figure(one[actor]));
    return [`${actor}: ${name}`, ...figures, figures[figures.length - 1] / figures[0]];
  };
  return [
    row("processor seconds", ({ ms }) => ms / 1000),
    row("live MB at the end", ({ liveBytes }) => liveBytes / 1e6),
    row("traffic, MB", ({ bytes }) => bytes / 1e6),
    row("messages", ({ messages }) => messages),
    row("longest turn, ms", ({ longestTurnMs }) => longestTurnMs),
  ];
}

const sizes = values.workers.split(",").map(Number);
for (const shape of values.shape.split(",") as Case["shape"][]) {
  for (const deaths of values.deaths.split(",") as Case["deaths"][]) {
    const evaluations = Number(values.evaluations ?? (shape === "islands" ? 250 : 120));
    const all = sizes.map((workers) => measure({ shape, workers, deaths, evaluations }));
    printTable(`${shape}, ${evaluations} evaluations a worker, deaths: ${deaths}`, [
      ["workers", ...sizes, "growth"],
      ["busy, %", ...all.map(({ busy }) => 100 * busy), ""],
      ["simulated seconds", ...all.map(({ seconds }) => seconds), ""],
      ["result of optimize()", ...all.map(({ same }) => (same ? "yes" : "NO")), ""],
      ["journal read, MB", ...all.map(({ journalReadBytes }) => journalReadBytes / 1e6), ""],
      ...(shape === "islands" ? [] : rowsOf(all, "master")),
      ...rowsOf(all, "supervisor"),
    ]);
    if (all.some(({ same }) => !same)) process.exitCode = 1;
  }
}
