import type { Command } from "commander";
import type { ReportFiles } from "../report/run/save.js";
import { type LinkedAction, type LinkedFlags, linkedCommand } from "./linked.js";
import { printable } from "./output/text.js";

const report: LinkedAction<LinkedFlags & ReportFiles> = async (link, run, flags) => {
  const { saveReport } = await import("../report/run/save.js");
  const files = await saveReport(link, run, flags);
  if (flags.json) console.log(JSON.stringify(files));
  else for (const path of Object.values(files)) if (path) console.log(`Wrote ${printable(path)}`);
};

export function reportCommand(): Command {
  return linkedCommand(
    "report <run>",
    "write a run's charts and tables as one HTML file that works offline",
    async () => report,
    (command) =>
      command
        .option("--out <file>", "the HTML file (default: RUN.html, unless a CSV is asked for)")
        .option("--trace <file>", "write the trace as CSV")
        .option("--populations <file>", "write the final populations as CSV")
        .option("--front <file>", "write the front of several objectives as CSV"),
  );
}
