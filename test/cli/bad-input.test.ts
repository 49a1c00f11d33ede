import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { atoll, fromRoot, ownCluster } from "../support/atoll.js";
import { scratchFolder } from "../support/scratch.js";

const GRIEWANK = fromRoot("examples/griewank.ts");
const CHANGE_POINT = fromRoot("examples/change-point.ts");

const FILES = {
  "r.ts": `export default { genome: { type: "binary", length: 2 }, fitness: () => 1, settings: { popSize: 9 } };`,
  "bound.ts": `export default { genome: { type: "real", lower: [0, 5], upper: [1, 2], names: ["a", "b"] }, fitness: () => 1 };`,
  "syntax.ts": "export default {\n  genome: {,\n};",
  "import.ts": `import x from "no-such-package";\nexport default x;`,
  "bare.ts": "export const problem = {};",
  "throws.ts": "export default () => {\n  null.x;\n};",
  "exits.ts": "process.exit(3);",
  "long.ts": `export default { genome: { type: "binary", length: 1e12 }, fitness: () => 1 };`,
};

async function expectRefusal(
  args: string[],
  message: string | RegExp,
  files: Record<string, string> = FILES,
): Promise<void> {
  const { status, stdout, stderr } = await atoll(args, { cwd: scratchFolder(files) });
  expect(stderr).toMatch(message);
  expect({ status, stdout, lines: stderr.trim().split("\n").length }).toEqual({ status: 2, stdout: "", lines: 1 });
}

test.each([
  [["r.ts"], "settings.popSize is 9, but there is no such field; did you mean population?"],
  [["bound.ts"], 'genome.lower for gene "b" is 5, but must be at most its upper bound, 2'],
  [["syntax.ts"], "syntax.ts line 2: Expected identifier"],
  [["import.ts"], 'import.ts line 1: Could not resolve "no-such-package"'],
  [["bare.ts"], "has no default export"],
  [["throws.ts"], /threw TypeError: .*throws\.ts:2\)/],
  [["exits.ts"], "exited with status 3"],
  [["long.ts"], "from 1 to 1,000,000"],
  [["missing.ts"], "the problem file missing.ts does not exist"],
  [[GRIEWANK, "--maxiter", "5"], "did you mean --generations?"],
  [[GRIEWANK, "--numIslands=5"], "did you mean --islands?"],
  [[GRIEWANK, "--migration-rate", "1.5"], "settings.migrationRate is 1.5, but must be between 0 and 1"],
  [[GRIEWANK, "--islands", "1e6"], "from 1 to 10,000"],
  [[GRIEWANK, "--workers", "many"], 'workers is "many", but must be a whole number'],
  [[GRIEWANK, "--name", "a.>"], "the run's name"],
  [[GRIEWANK, "--param", "gene=3"], 'never asks for that; did you mean "genes"?'],
  [[GRIEWANK, "--param", "genes=ten"], '--param genes is "ten", but must be a number'],
  [[CHANGE_POINT, "--data", "count=r.ts"], 'did you mean "counts"?'],
  [[CHANGE_POINT, "--data", "counts=none.csv"], "none.csv does not exist"],
  [[GRIEWANK, "--server", "http://127.0.0.1"], "must be a URL such as nats://host:4222"],
])("atoll run %j is refused in one line, with status 2", (args, message) => expectRefusal(["run", ...args], message));

test("a bundle past the limit is refused", () =>
  expectRefusal(["run", "big.js"], "must be at most 64 MB", {
    "big.js": `export default "${"x".repeat(65 * 2 ** 20)}"`,
  }));

test("a port that is silent, and one that is closed, are not a server", async () => {
  const silent = createServer((socket) => socket.resume()).listen(0, "127.0.0.1");
  onTestFinished(() => void silent.close());
  await once(silent, "listening");
  const server = `nats://127.0.0.1:${(silent.address() as AddressInfo).port}`;
  await expectRefusal(["run", GRIEWANK, "--server", server], /no NATS server at .*no answer.*atoll broker/);
  await once(silent.close(), "close");
  await expectRefusal(["node", "--server", server], /no NATS server at .*nothing listens there/);
});

test("a server with no node, and a wrong token, are said with what to do", async () => {
  const { server } = await ownCluster([], "the-right-one");
  await expectRefusal(
    ["run", GRIEWANK, "--server", server, "--token", "the-right-one"],
    `atoll node --server ${server}`,
  );
  await expectRefusal(["run", GRIEWANK, "--server", server, "--token", "a-wrong-one"], "refused the token");
  await expectRefusal(["node", "--server", server], "wants a token");
});
