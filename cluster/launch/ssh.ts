import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { InputError } from "../../src/errors.js";
import type { Host } from "./hosts.js";
import { type AgentRequest, failed, MARK, type Outcome, type Reply } from "./protocol.js";
import type { RuntimePackage } from "./runtime-package.js";

export interface SshOptions {
  /** `sshConfig` is passed to ssh as -F, and each `sshOption` as -o. */
  sshConfig?: string;
  sshOption?: string[];
  /** This is the path or name of the Node program on the hosts. */
  node: string;
  /** One host may take this many seconds. */
  timeout: number;
}

const KEPT_CHARACTERS = 4000;
const DRAIN_MS = 1000;

/**
 * This script is all that the host's shell sees. It runs the agent, which is the first line of standard input. It is in
 * ES5 so that an old Node can report its version, and has no character that sh, csh or fish would touch between single
 * quotes.
 */
const BOOTSTRAP = [
  `if(parseInt(process.versions.node)<20)console.log("${MARK}"+JSON.stringify({oldNode:process.versions.node}));`,
  'else{global.atollInput=require("readline").createInterface({input:process.stdin})[Symbol.asyncIterator]();',
  "atollInput.next().then(function(line){eval(JSON.parse(line.value))})}",
].join("");

export function sshArguments({ name, user, port }: Host, { sshConfig, sshOption = [], node }: SshOptions): string[] {
  // ssh keeps the first value that it is given, so the user's options win over all but the first.
  const options = ["BatchMode=yes", ...sshOption, "ConnectTimeout=15", "ServerAliveInterval=10", "RemoteCommand=none"];
  return [
    "-T",
    ...(sshConfig === undefined ? [] : ["-F", sshConfig]),
    ...(user === undefined ? [] : ["-l", user]),
    ...(port === undefined ? [] : ["-p", String(port)]),
    ...options.flatMap((option) => ["-o", option]),
    "--",
    name,
    `${node} -e '${BOOTSTRAP}'`,
  ];
}

/** Has a host carry out a request, over one connection. The promise rejects only if there is no ssh to run. */
export function sendRequest(
  host: Host,
  request: AgentRequest,
  runtime: RuntimePackage,
  options: SshOptions,
): Promise<Outcome> {
  // These secrets are left out, so that a SendEnv line in ssh's configuration cannot pass them on.
  const { ATOLL_TOKEN, ATOLL_SERVER, ...env } = process.env;
  const ssh = spawn("ssh", sshArguments(host, options), { env });
  let outcome: Outcome | undefined;
  let stderr = "";
  ssh.stderr.setEncoding("utf8").on("data", (text) => (stderr = (stderr + text).slice(-KEPT_CHARACTERS)));
  // If ssh stops reading, its exit status says why.
  ssh.stdin.on("error", () => {});
  ssh.stdin.write(`${JSON.stringify(runtime.agent)}\n${JSON.stringify(request)}\n`);
  createInterface(ssh.stdout).on("line", (line) => {
    const reply = replyIn(line);
    if (!reply) return;
    if ("need" in reply) ssh.stdin.write(`${runtime.packed()}\n`);
    else {
      outcome = "oldNode" in reply ? tooOld(reply.oldNode) : reply;
      ssh.stdin.end();
    }
  });
  const timer = setTimeout(() => {
    outcome ??= failed("unreachable", `it was not done after ${options.timeout} s: raise --timeout if it is only slow`);
    ssh.kill("SIGKILL");
  }, options.timeout * 1000);
  // A proxy command, or a master connection that persists, may hold the pipes long after ssh has ended.
  ssh.on("exit", () => setTimeout(() => [ssh.stdout, ssh.stderr].map((pipe) => pipe.destroy()), DRAIN_MS).unref());
  return new Promise<Outcome>((resolve, reject) => {
    ssh.on("error", (cause: NodeJS.ErrnoException) => {
      if (cause.code !== "ENOENT") resolve(failed("other", `ssh could not be started: ${cause.message}`));
      else reject(new InputError("there is no ssh on PATH: install OpenSSH's client", { cause }));
    });
    ssh.on("close", (status) => resolve(outcome ?? diagnose(status, stderr, options.node)));
  }).finally(() => clearTimeout(timer));
}

function replyIn(line: string): Reply | undefined {
  const at = line.indexOf(`${MARK}{`);
  try {
    return at < 0 ? undefined : JSON.parse(line.slice(at + MARK.length));
  } catch {
    return undefined;
  }
}

function tooOld(version: string): Outcome {
  return failed("old-node", `its Node is ${version}, but must be 20 or later: name a newer one with --node`);
}

/** Works out why the agent gave no answer. Status 255 comes from ssh itself, and 126 and 127 from the shell. */
function diagnose(status: number | null, stderr: string, node: string): Outcome {
  const lines = stderr.split(/[\r\n]+/).filter((line) => line.trim() && !/^debug\d|Permanently added/.test(line));
  const last = lines.at(-1)?.replace(/^ssh: |\.$/g, "") ?? `status ${status}`;
  if (status === 255) {
    if (/Host key verification failed/.test(stderr)) {
      return failed("login", "its host key is unknown or has changed: log in once with ssh, and check the key");
    }
    if (/Permission denied \(|authentication failures/.test(stderr)) {
      return failed("login", `it refused the login (${last}): ssh must get in without a prompt, by a key or an agent`);
    }
    if (/configuration option|command-line/.test(last)) return failed("other", `ssh refused its options: ${lines[0]}`);
    return failed("unreachable", `ssh cannot reach it: ${last}`);
  }
  if (status === 126 || status === 127 || /command not found/i.test(last)) {
    return failed("no-node", `it has no Node (${node} cannot be run): install Node 20, or give its path with --node`);
  }
  return failed("other", `the launch ended early: ${last}`);
}
