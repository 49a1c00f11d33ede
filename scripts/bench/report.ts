import { mkdtempSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { fromRoot, measureCommand, printTable, verdict } from "./measure.js";

/** Writes the reports of two real runs that kept every evaluation, each in a process of its own. */
export function reportSize(): void {
  const cwd = mkdtempSync(fromRoot(".cache/report-"));
  try {
    const [small, large] = [100_000, 1_000_000].map((rows) => {
      const settings = ["--seed", "1", "--islands", "4", "--generations", "off", "--max-evaluations", String(rows)];
      measureCommand(
        ["run", fromRoot("examples/griewank.ts"), "--name", `r${rows}`, "--history", "all", ...settings],
        cwd,
      );
      const { processorSeconds, peakMegabytes } = measureCommand(["report", `r${rows}`], cwd);
      return [processorSeconds, peakMegabytes, statSync(join(cwd, `r${rows}.html`)).size / 1e6];
    });
    printTable("atoll report of 10-gene Griewank", [
      ["rows", "processor seconds", "peak MB", "file MB"],
      ["100,000", ...small],
      ["1,000,000", ...large],
      [
        "at most 10 times, 2 times, 3 MB",
        ...[large[0] <= 10 * small[0], large[1] <= 2 * small[1], large[2] < 3].map(verdict),
      ],
    ]);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
