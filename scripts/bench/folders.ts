import { randomBytes } from "node:crypto";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadProblem } from "atoll-ga/cluster";
import { alternately, printTable, verdict } from "./measure.js";

const FILES = 1000;
const FOLDERS = 20;
const FILE_BYTES = 200_000;

/** Times one evaluation of a program that writes one file and leaves its `files` alone. */
export async function folders(): Promise<void> {
  const home = mkdtempSync(join(tmpdir(), "atoll-bench-"));
  try {
    for (let file = 0; file < FILES; file++) {
      const folder = join(home, "data", String(file % FOLDERS));
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, String(file)), randomBytes(FILE_BYTES));
    }
    const timers = [await timerOf(home, []), await timerOf(home, ["data"])];
    const first = [await timers[0](), await timers[1]()];
    const [bare, full] = await alternately(101, ...timers);
    printTable("One evaluation in a clean folder, in milliseconds", [
      ["", "no files", "200 MB in 1,000 files", "added", "under 20"],
      ["the first", ...first, first[1] - first[0], ""],
      ["each later one", bare, full, full - bare, verdict(full - bare < 20)],
    ]);
  } finally {
    rmSync(home, { recursive: true });
  }
}

async function timerOf(home: string, files: string[]): Promise<() => Promise<number>> {
  const file = join(home, "problem.json");
  const command = ["sh", "-c", "echo 1 >out.txt; echo 1"];
  writeFileSync(file, JSON.stringify({ genome: { type: "binary", length: 1 }, command, files }));
  const { fitness } = await loadProblem(file);
  return async () => {
    const began = performance.now();
    await fitness?.([0], { random: () => 0.5, signal: new AbortController().signal, slot: 0 });
    return performance.now() - began;
  };
}
