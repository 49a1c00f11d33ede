import { Command } from "commander";
import type { HostReport, LaunchOptions } from "../cluster/launch/launch.js";
import { addServerFlags, gather, parseValue } from "./flags.js";
import { plural, printable } from "./output/text.js";

interface LaunchFlags extends LaunchOptions {
  hosts: string;
  list?: boolean;
  json?: boolean;
}

const EXAMPLES = `
The hosts file has a host a line, such as "lab-3" or "ada@lab-4:2222 workers=8". A host needs only Node 20 or later.

Examples:
  ATOLL_TOKEN=... atoll launch --hosts hosts.txt --server nats://host:4222
  atoll launch --hosts hosts.txt --down`;

export function launchCommand(): Command {
  const command = new Command("launch")
    .description("start a node on each of your machines, over SSH")
    .requiredOption("--hosts <file>", "the machines")
    .option("--workers <n>", "worker threads on a host whose line gives none (default: one a core)", parseValue)
    .option("--down", "stop the nodes that it started; with --server, only those for that server")
    .option("--list", "print the hosts as they were read, and contact none")
    .option("--json", "print one JSON value")
    .optionsGroup("Reaching the hosts:")
    .option("--ssh-config <file>", "as ssh's -F")
    .option("--ssh-option <name=value>", "as ssh's -o; may be repeated", gather)
    .option("--node <path>", "the Node program on the hosts", "node")
    .option("--dir <path>", "the folder on the hosts for builds, logs and pid files", "~/.atoll/launch")
    .option("--parallel <n>", "hosts at a time", parseValue, 8)
    .option("--timeout <seconds>", "the most that one host may take", parseValue, 180);
  addServerFlags(command);
  return command.addHelpText("after", EXAMPLES).action((flags: LaunchFlags) => (flags.list ? list(flags) : act(flags)));
}

async function list({ hosts: file, json }: LaunchFlags): Promise<void> {
  const { readHosts } = await import("../cluster/launch/hosts.js");
  const hosts = readHosts(file).map(({ label, workers = null, labels, gpus }) => ({
    host: label,
    workers,
    labels,
    gpus,
  }));
  const lines = hosts.map(({ host, ...fields }) =>
    [host, ...Object.entries(fields).flatMap(([key, value]) => (value ? [`${key}=${value}`] : []))].join(" "),
  );
  console.log(json ? JSON.stringify(hosts) : lines.join("\n"));
}

async function act(flags: LaunchFlags): Promise<void> {
  const [{ readHosts }, { launch }] = await Promise.all([
    import("../cluster/launch/hosts.js"),
    import("../cluster/launch/launch.js"),
  ]);
  const hosts = readHosts(flags.hosts);
  const width = hosts.reduce((widest, { label }) => Math.max(widest, label.length), 0);
  const print = flags.json ? console.error : console.log;
  const reports = await launch(hosts, flags, (report) =>
    print(`${report.host.padEnd(width)}  ${printable(describe(report))}`),
  );
  const good = reports.filter(({ state }) => state !== "failed").length;
  print(`${flags.down ? "Down" : "Up"} on ${good} of ${plural(hosts.length, "host")}.`);
  if (flags.json) console.log(JSON.stringify(reports));
  if (good < hosts.length) process.exitCode = 1;
}

function describe(report: HostReport): string {
  if (report.state === "failed") return `failed: ${report.reason}`;
  if (!("pid" in report)) return report.state === "stopped" ? "stopped" : "had no node to stop";
  const verb = { started: "started", restarted: "restarted with what has changed", running: "already running" };
  const copied = report.copied ? ", build copied" : "";
  return `${verb[report.state]}: ${plural(report.workers, "worker")}, pid ${report.pid}${copied}`;
}
