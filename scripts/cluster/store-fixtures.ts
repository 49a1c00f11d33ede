// This script writes the stored runs that the tests must open for ever. Run it once when a format is released:
//   npx tsx scripts/cluster/store-fixtures.ts [FOLDER_OF_A_BUILT_ATOLL]
// It stores a finished, a paused and a killed run of each algorithm, in files and in JetStream. They go without
// their journals, which store-feature-fixtures.ts covers.
import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { connect } from "nats";
import { startBroker } from "../../cluster/broker/start.js";
import { FileStore } from "../../cluster/store/files.js";
import { NatsStore } from "../../cluster/store/jetstream.js";
import { JOURNAL } from "../../cluster/store/journal-stream.js";
import { RunRepository } from "../../cluster/store/runs.js";
import { unseal } from "../../cluster/store/seal.js";
import { fromRoot } from "../bench/measure.js";
import { HIDE_HOST, withoutFolder } from "./anonymous.js";

const ALGORITHMS = ["ga", "auto", "de", "cmaes"];

// The fitness is plain arithmetic, so every CPU gives the same scores. A test counts its calls in the folder CALLS.
const PROBLEM = `import { appendFileSync } from "node:fs";
const sleeper = new Int32Array(new SharedArrayBuffer(4));
export default (input) => {
  const centre = input.table("centre", "./centre.csv").numbers("x");
  const name = input.param("name", "");
  return {
    genome: { type: "real", length: centre.length, lower: -5, upper: 5 },
    goal: "minimize",
    fitness(x) {
      if (process.env.SLOW && !name.endsWith("finished")) Atomics.wait(sleeper, 0, 0, 25);
      if (process.env.CALLS) appendFileSync(process.env.CALLS + "/" + name, ".");
      return x.reduce((sum, gene, i) => sum + (gene - centre[i]) * (gene - centre[i]) + ((9 * gene * gene) % 1), 0);
    },
    settings: { seed: 1, islands: 2, population: 20, generations: 40, migrationInterval: 4 },
  };
};
`;
const RESUMED_GENERATIONS = "50";

const bin = resolve(process.argv[2] ?? fromRoot("."), "bin/atoll.js");
const cwd = mkdtempSync(join(tmpdir(), "atoll-"));
writeFileSync(join(cwd, "problem.js"), PROBLEM);
writeFileSync(join(cwd, "centre.csv"), "x\n1\n-2\n0.5\n");
writeFileSync(join(cwd, "host.cjs"), HIDE_HOST);
const where = { cwd, env: { ...process.env, ATOLL_SERVER: "", ATOLL_TOKEN: "", SLOW: "1" } };
const command = (args: string[]): string[] => ["--require", join(cwd, "host.cjs"), bin, ...args];
const children: ChildProcess[] = [];

async function atoll(...args: string[]): Promise<Record<string, unknown>> {
  return JSON.parse((await promisify(execFile)(process.execPath, command([...args, "--json"]), where)).stdout);
}

function start(...args: string[]): ChildProcess {
  children.push(spawn(process.execPath, command(args), { ...where, stdio: "ignore" }));
  return children[children.length - 1];
}

async function kill(child: ChildProcess): Promise<void> {
  if (child.kill("SIGKILL")) await once(child, "close");
}

function runArgs(algorithm: string, state: string): string[] {
  const name = `${algorithm}-${state}`;
  return ["run", "problem.js", "--algorithm", algorithm, "--name", name, "--param", `name=${name}`, "--workers", "1"];
}

/** Waits until a run has a checkpoint of its second epoch or a later one. */
async function underWay(repository: RunRepository, name: string): Promise<void> {
  for (; ; await sleep(100)) {
    const record = (await repository.read(name))?.record;
    if (record && record.state !== "running") throw new Error(`${name} ended too soon: ${record.reason}`);
    const checkpoint = record && (await repository.checkpoint(name, record.checkpoints, () => {}));
    if (checkpoint?.islands.every(({ states }) => (states[0]?.tally.generation ?? 0) >= 8)) return;
  }
}

async function storeRuns(repository: RunRepository, server: string[]): Promise<void> {
  const node = server.length > 0 ? start("node", "--workers", String(3 * ALGORITHMS.length), ...server) : undefined;
  const interrupted = async (algorithm: string, state: string): Promise<void> => {
    const client = start(...runArgs(algorithm, state), ...server);
    await underWay(repository, `${algorithm}-${state}`);
    if (state === "paused") await atoll("pause", `${algorithm}-${state}`, ...server);
    await kill(client);
  };
  await Promise.all(
    ALGORITHMS.flatMap((name) => [interrupted(name, "paused"), atoll(...runArgs(name, "finished"), ...server)]),
  );
  await Promise.all(ALGORITHMS.map((name) => interrupted(name, "killed")));
  if (node) await kill(node);
}

async function expectedOf(algorithm: string): Promise<[string, unknown]> {
  const outcome = ({ stop, best, generations, evaluations, islands }: Record<string, unknown>): unknown => {
    return { stop, best, generations, evaluations, islands };
  };
  const longer = await atoll(...runArgs(algorithm, "longer-finished"), "--generations", RESUMED_GENERATIONS);
  return [algorithm, { finished: outcome(await atoll("result", `${algorithm}-finished`)), resumed: outcome(longer) }];
}

const broker = await startBroker({ port: 0, store: join(cwd, "broker") });
const connection = await connect({ servers: broker.url });
try {
  const runs = join(cwd, ".atoll/runs");
  await Promise.all([
    storeRuns(new RunRepository(new FileStore(runs)), []),
    storeRuns(new RunRepository(new NatsStore(connection, "on the server")), ["--server", broker.url]),
  ]);
  const written = new Map<string, Buffer>();
  for (const run of readdirSync(runs)) {
    for (const file of readdirSync(join(runs, run)).filter((name) => !/^draft-|^journal$|\.log$/.test(name)))
      written.set(`files/${run}/${file}`, withoutFolder(readFileSync(join(runs, run, file)), cwd));
  }
  const format = unseal([...written.values()][0])?.format;
  const { streams } = await connection.jetstreamManager();
  const configs: unknown[] = [];
  for await (const { config } of streams.list()) {
    if (config.name === JOURNAL.name) continue;
    configs.push({ name: config.name, subjects: config.subjects, max_msgs_per_subject: config.max_msgs_per_subject });
    const { state } = await streams.info(config.name, { subjects_filter: ">" });
    for (const subject of Object.keys(state.subjects ?? {})) {
      const { data } = await streams.getMessage(config.name, { last_by_subj: subject });
      written.set(`jetstream/messages/${subject}`, withoutFolder(data, cwd));
    }
  }
  const json = (value: unknown): Buffer => Buffer.from(`${JSON.stringify(value)}\n`);
  written.set("jetstream/streams.json", json(configs));
  written.set("expected.json", json(Object.fromEntries(await Promise.all(ALGORITHMS.map(expectedOf)))));
  const target = fromRoot(`test/fixtures/stored/format-${format}/runs`);
  if (existsSync(target)) throw new Error(`${target} exists, and a released format's runs must never change`);
  for (const [path, bytes] of written) {
    mkdirSync(dirname(join(target, path)), { recursive: true });
    writeFileSync(join(target, path), bytes);
  }
} finally {
  await Promise.all(children.map(kill));
  await connection.close();
  await broker.stop();
  rmSync(cwd, { recursive: true, force: true });
}
