import { join } from "node:path";
import { type Checked, type CheckOptions, checkProblem } from "../cluster/client/check.js";
import { toJson } from "../cluster/client/json.js";
import type { CheckReport } from "../cluster/worker/check-report.js";
import { interruptSignal } from "./interrupt.js";
import { checkText } from "./output/check.js";
import { printable } from "./output/text.js";
import { checkOutFolder, leftOutText, writeKept } from "./write-kept.js";

export interface CheckFlags extends Omit<CheckOptions, "signal"> {
  param?: Record<string, string>;
  out?: string;
  json?: boolean;
}

export async function check(file: string, { param, out, json, ...options }: CheckFlags): Promise<void> {
  if (out !== undefined) checkOutFolder(out);
  const checked = await checkProblem(file, { ...options, params: param, signal: interruptSignal() });
  const { reports } = checked;
  const ok = reports.every(({ report }) => "failure" in report && report.failure === null);
  if (json) console.log(toJson({ ok, nodes: reports.map(({ node, report }) => ({ node, ...asJson(report) })) }));
  else console.log(checkText(checked, Boolean(options.server)));
  if (out !== undefined) writeAll(reports, out);
  if (!ok) process.exitCode = 1;
}

function asJson(report: CheckReport): object {
  if (!("program" in report) || !report.program) return report;
  const { command, written, made, readings, stdout, stderr } = report.program;
  const [output, errors] = [stdout, stderr].map(({ end }) => Buffer.from(end).toString());
  return { ...report, program: { command, written, made, readings, stdout: output, stderr: errors } };
}

/** With several nodes each has a folder. Its number comes first, since two nodes may have one name. */
function writeAll(reports: Checked["reports"], out: string): void {
  for (const [i, { node, report }] of reports.entries()) {
    if (!("program" in report) || !report.program) continue;
    const folder = reports.length > 1 ? join(out, `${i + 1}-${node.replace(/[^\w.-]/g, "_")}`) : out;
    const names = writeKept(report.program, folder);
    for (const line of [`Wrote ${names.length} files to ${folder}`, ...leftOutText(report.program)])
      console.error(printable(line));
  }
}
