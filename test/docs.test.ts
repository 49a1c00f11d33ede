import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { run } from "atoll-ga/cluster";
import { expect, test } from "vitest";
import { DECLARATIONS } from "../src/settings/declarations.js";
import { atoll, fromRoot, PATIENTLY, startAtoll } from "./support/atoll.js";
import { scratchFolder } from "./support/scratch.js";

const PAGES = [
  "README.md",
  "ARCHITECTURE.md",
  "examples/README.md",
  ...readdirSync(fromRoot("docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const textOf = (page: string): string => readFileSync(fromRoot(page), "utf8");
const blocksOf = (page: string, language: string): string[] =>
  [...textOf(page).matchAll(/^```(\w*)\n(.*?)^```/gms)]
    .filter((match) => match[1] === language)
    .map((match) => match[2]);
const whole = PAGES.flatMap((page) => blocksOf(page, "ts").map((code) => ({ page, code }))).filter(
  ({ code }) => !/\.\.\.[ ,\n]/.test(code),
);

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
  async ({ code }) => {
    const { best } = await run(join(userFolder({ "problem.ts": code }), "problem.ts"), {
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
    for (const [, name, rest] of textOf(page).matchAll(/(?:`|npx |^)atoll ([a-z]+)((?: [^`#|\n]*)?)(?:`| +#)/gm)) {
      expect(commands, page).toContain(name);
      for (const flag of rest.match(/--[a-z-]+/g) ?? [])
        expect(`${helps.get(name)} --help`, `${page}: atoll ${name}`).toContain(flag);
    }
  }
});

test("every setting is in the docs, every page is in the README, and every link leads somewhere", () => {
  for (const name of Object.keys(DECLARATIONS)) expect(textOf("docs/settings.md")).toContain(`\`${name}\``);
  for (const page of PAGES.slice(1)) expect(textOf("README.md")).toContain(`(${page})`);
  for (const page of PAGES) {
    for (const [, target] of textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
      expect(existsSync(join(dirname(fromRoot(page)), target)), `${page} links to ${target}`).toBe(true);
    }
  }
});
