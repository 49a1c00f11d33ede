import colors from "picocolors";
import { verdictsOf } from "../../report/speedup/advice.js";
import type { Design, Series } from "../../report/speedup/format.js";
import type { StudyStatus, StudyWatcher } from "../../report/speedup/study.js";
import { pointTable, titleOf } from "../../report/speedup/table.js";
import { columns, formatDuration, formatNumber, plural, printable } from "./text.js";

export function say(line: string): void {
  console.error(printable(line));
}

export const studyProgress: StudyWatcher = {
  onPilot: () => say("Trying the problem on one worker, to estimate the time."),
  onPlan({ report, files, runsLeft, secondsLeft }) {
    if (runsLeft === 0) return say(`${files.json} holds this whole study already; --fresh measures it again.`);
    const time = secondsLeft === null ? "unknown, as no limit tells how long a run is" : formatDuration(secondsLeft);
    say(`Estimated time: ${time}, for ${plural(runsLeft, "run")}.`);
    if (report.runs.length > 0) say(`Continuing ${files.json}, which holds ${plural(report.runs.length, "run")}.`);
    else say(`Each is saved to ${files.json} as it ends. After Ctrl-C the same command continues.`);
    for (const warning of report.warnings) say(`Warning: ${warning}`);
  },
  onRun(run, { report, runsLeft, secondsLeft }) {
    const done = report.runs.length;
    const left = runsLeft > 0 && secondsLeft !== null ? ` (${formatDuration(secondsLeft)} left)` : "";
    const what = `${titleOf(run)}, ${plural(run.workers, "worker")}`;
    say(`${done}/${done + runsLeft}  ${what}: ${formatDuration(run.seconds)}${left}`);
  },
};

export function printStudy({ report, files, runsLeft }: StudyStatus, json = false): void {
  const saved = `Saved in ${files.json} and ${files.csv}. The charts are in ${files.html}.`;
  const ending =
    runsLeft > 0 ? `${saved} The same command, without --fresh, does the ${plural(runsLeft, "run")} left.` : saved;
  if (json) {
    console.log(JSON.stringify(report));
    say(ending);
    return;
  }
  console.log(`\n${printable(designLine(report.design))}`);
  for (const series of report.series) {
    const title = titleOf(series);
    console.log(`\n${process.stdout.isTTY ? colors.bold(title) : title}`);
    for (const line of seriesLines(series)) console.log(`  ${line}`.trimEnd());
  }
  for (const warning of report.warnings) console.log(`\nWarning: ${warning}`);
  console.log(`\n${printable(ending)}`);
}

function designLine({ problem, settings: { generations }, repeats, place }: Design): string {
  const length = typeof generations === "number" ? `${plural(generations, "generation")}, ` : "";
  return `${problem ?? "The paper's blocking fitness"}: ${length}${plural(repeats, "repeat")}, ${place}`;
}

function seriesLines(series: Series): string[] {
  const { head, rows } = pointTable(series.points);
  const table = columns([head, ...rows], [...head.keys()]);
  if (!series.worthHaving) return table;
  const doubt = series.doubt ? [`Warning: ${series.doubt}`] : [];
  return [...verdictsOf(series), ...doubt, "", ...table, "", ...columns(limitRows(series))];
}

function limitRows({ fit, paperF, ceiling, points }: Series): string[][] {
  const rows: string[][] = [];
  if (fit) {
    const { f, standardError, interval, maxSpeedup } = fit;
    const short = (value: number): string => formatNumber(value, 3);
    const doubt =
      standardError === null || interval === null
        ? "(its error needs a third count of workers)"
        : `± ${formatNumber(standardError, 2)} (95%: ${interval.map(short).join(" to ")})`;
    const unsure = interval && interval[0] <= 0 ? ", but the interval allows for no limit" : "";
    const limit = f >= 1 ? "none to gain: more workers are slower" : maxSpeedup && `${maxSpeedup.toFixed(1)}${unsure}`;
    rows.push(["serial fraction f", `${short(f)} ${doubt}`]);
    if (paperF !== null) rows.push(["the paper's f", `${paperF} (1/f = ${(1 / paperF).toFixed(1)})`]);
    rows.push(["Amdahl's ceiling 1/f", limit || "none in sight"]);
  }
  const widest = points[points.length - 1];
  if (widest.ceiling !== null) {
    const beyond = ceiling === null ? "" : `, and ${ceiling.toFixed(1)} on any number`;
    rows.push(["whole evaluations allow", `${widest.ceiling.toFixed(1)} on ${widest.workers} workers${beyond}`]);
  }
  return rows;
}
