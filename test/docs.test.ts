import { execFile, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { run } from "atoll-ga/cluster";
import { expect, test } from "vitest";
import { DECLARATIONS } from "../src/settings/declarations.js";
import { atoll, fromRoot, ownCluster, PATIENTLY, startAtoll } from "./support/atoll.js";
import { scratchFolder } from "./support/scratch.js";

const PAGES = [
  "README.md",
  "ARCHITECTURE.md",
  "examples/README.md",
  ...readdirSync(fromRoot("docs"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const textOf = (page: string): string => readFileSync(fromRoot(page), "utf8");
const proseOf = (page: string): string => textOf(page).replace(/^```.*?^```/gms, "");
const blocksOf = (page: string, language: string): string[] =>
  [...textOf(page).matchAll(/^```(\w*)\n(.*?)^```/gms)]
    .filter((match) => match[1] === language)
    .map((match) => match[2]);
const whole = PAGES.flatMap((page) => blocksOf(page, "ts").map((code) => ({ page, code }))).filter(
  ({ code }) => !/\.\.\.[ ,\n]/.test(code),
);

/** The files that a page has its reader save: each is a code block that follows its name and a colon. */
const filesOf = (page: string): Record<string, string> =>
  Object.fromEntries(
    [...textOf(page).matchAll(/ as `([\w-]+\.\w+)`:\n\n```\w+\n(.*?)^```/gms)].map(([, name, code]) => [name, code]),
  );

/** Types these lines into a shell, and gives what they print. It fails at the first line that does. */
async function type(lines: string, cwd: string, server = ""): Promise<string> {
  const env = { ...process.env, ATOLL_SERVER: server, ATOLL_TOKEN: "" };
  const script = lines.replaceAll("npx atoll", `"${process.execPath}" "${fromRoot("bin/atoll.js")}"`);
  return (await promisify(execFile)("sh", ["-ec", script], { cwd, env })).stdout;
}

/** A folder as a user would have it: the package installed, and the examples' files at hand. */
function userFolder(files: Record<string, string>): string {
  const folder = scratchFolder(files);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(fromRoot(""), join(folder, "node_modules/atoll-ga"));
  symlinkSync(fromRoot("examples"), join(folder, "examples"));
  symlinkSync(fromRoot("examples/coal.csv"), join(folder, "coal.csv"));
  return folder;
}

test.each(whole.filter(({ code }) => code.includes("export default") && !code.includes("command:")))(
  "a problem in $page runs",
  async ({ page, code }) => {
    const { best } = await run(join(userFolder({ ...filesOf(page), "problem.ts": code }), "problem.ts"), {
      seed: 1,
      workers: 1,
      generations: 5,
    });
    expect(Number.isFinite(best.fitness)).toBe(true);
  },
);

test.each(whole.filter(({ code }) => /^import .*atoll-ga/.test(code) && !code.includes("export default")))(
  "a program in $page runs",
  ({ code }) => {
    const cwd = userFolder({ "program.mjs": code });
    expect(spawnSync(process.execPath, ["program.mjs"], { cwd, encoding: "utf8" })).toMatchObject({
      status: 0,
      stderr: "",
    });
  },
);

test.each([
  { page: "README.md", leftOut: /npm |atoll broker/, prints: "Best solution" },
  { page: "docs/tutorial.md", leftOut: /npm /, prints: blocksOf("docs/tutorial.md", "text")[0] },
  { page: "docs/how-to/slow-simulator.md", prints: "Best solution: 1.0" },
  { page: "docs/how-to/warm-start.md", prints: "generation  " },
  { page: "docs/how-to/python-model.md", prints: "{'neighbours': " },
])("a reader can follow $page", { timeout: 120_000 }, async ({ page, leftOut, prints }) => {
  const blocks = blocksOf(page, "sh").filter((block) => !leftOut?.test(block));
  expect(await type(blocks.join(""), scratchFolder(filesOf(page)))).toContain(prints);
});

test("the node that the Slurm job starts serves that page's commands", async () => {
  const page = "docs/how-to/slurm.md";
  const cwd = scratchFolder();
  const { server } = await ownCluster([]);
  const node = filesOf(page)["nodes.sh"].split(".bin/atoll ")[1].trim().replace('"$SLURM_CPUS_PER_TASK"', "1");
  await startAtoll(node.split(" "), { env: { ATOLL_SERVER: server } }).says("ready");
  const lines = textOf(page).match(/^npx atoll (?!broker).*\n/gm) ?? [];
  expect(await type(lines.join(""), cwd, server)).toContain("Best solution");
  expect(existsSync(join(cwd, "night.html"))).toBe(true);
});

test("the Slurm job outlives one of its machines", () => {
  const job = textOf("docs/how-to/slurm.md");
  for (const line of [/^#SBATCH --no-kill$/m, /^srun --no-kill --kill-on-bad-exit=0 /m]) expect(job).toMatch(line);
});

test("the README's commands take its problem to a cluster", async () => {
  const cwd = scratchFolder({ "sphere.ts": blocksOf("README.md", "ts")[0] });
  const lines = blocksOf("README.md", "sh").find((block) => block.includes("atoll broker")) ?? "";
  const [broker, node, client] = [...lines.matchAll(/npx atoll (.*?) *(#.*)?$/gm)].map((match) => match[1]);
  // On loopback and a free port, in place of every address and the usual one.
  const serving = startAtoll([...broker.replace("0.0.0.0", "127.0.0.1").split(" "), "--port", "0", "--json"], { cwd });
  await expect.poll(() => serving.output.stdout, PATIENTLY).toMatch(/\n$/);
  const typed = (line: string): string[] =>
    line.replace("nats://HOST:4222", JSON.parse(serving.output.stdout).url).split(" ");
  await startAtoll(typed(node), { cwd }).says("ready");
  expect(await atoll(typed(client), { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("of 1 node"),
  });
  await serving.kill("SIGTERM");
});

test("every command has an example in its help, and the docs name only commands and flags that exist", async () => {
  const names = [...(await atoll(["--help"])).stdout.split("Commands:")[1].matchAll(/^ {2}(\w+)/gm)].map(
    (match) => match[1],
  );
  const commands = names.filter((name) => name !== "help");
  const helps = new Map(
    await Promise.all(commands.map(async (name) => [name, (await atoll([name, "--help"])).stdout] as const)),
  );
  for (const [name, help] of helps) expect(help).toMatch(new RegExp(`Examples?:\\n +(\\w+=\\S+ )?atoll ${name}`));
  for (const page of PAGES) {
    const typed = [...blocksOf(page, "sh"), ...(proseOf(page).match(/`[^`\n]+`/g) ?? [])].join("\n");
    for (const [, name, rest] of typed.matchAll(/(?:`|npx |^)atoll ([a-z]+)((?: [^`#|\n]*)?)(?:`| +#|$)/gm)) {
      expect(commands, page).toContain(name);
      for (const flag of rest.match(/--[a-z-]+/g) ?? [])
        expect(`${helps.get(name)} --help`, `${page}: atoll ${name}`).toContain(flag);
    }
  }
});

test("every setting is in the reference", () => {
  for (const name of Object.keys(DECLARATIONS)) expect(textOf("docs/reference/settings.md")).toContain(`\`${name}\``);
});

const linksOf = (page: string): { file: string; anchor?: string }[] =>
  [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].map(([, path, anchor]) => ({
    file: path ? join(dirname(page), path) : page,
    anchor,
  }));

const anchorsOf = (page: string): string[] =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("every page is listed in the README, or in its own folder's", () => {
  for (const page of PAGES.slice(1)) {
    const indexes = PAGES.filter((index) => index === "README.md" || index === join(dirname(page), "README.md"));
    const listed = indexes.filter((index) => index !== page).flatMap(linksOf);
    expect(listed.map(({ file }) => file)).toContain(page);
  }
});

test.each(PAGES)("every link in %s leads to a file, and to a heading if it names one", (page) => {
  for (const { file, anchor } of linksOf(page)) {
    expect(existsSync(fromRoot(file)), file).toBe(true);
    if (anchor) expect(anchorsOf(file), file).toContain(anchor);
  }
});
