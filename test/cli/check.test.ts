import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { hasProgram } from "../../scripts/debian.js";
import { atoll, fromRoot, ownCluster } from "../support/atoll.js";
import { problemFile, scratchFolder } from "../support/scratch.js";

test("check shows the command, the deck, the output and what was read, and says why a genome fails", async () => {
  const cwd = scratchFolder();
  await atoll(["init", "wing.json", "--template", "simulator"], { cwd });
  const [good, bad] = await Promise.all([
    atoll(["check", "wing.json", "--out", "trial"], { cwd }),
    atoll(["check", "wing.json", "--genes", "0.6,35"], { cwd }),
  ]);
  expect(good.status).toBe(0);
  expect(good.stdout).toMatch(/command +python3 wing-solver.py wing.in\n.* 3 \| ANGLE {4}20.0000\nstdout +meshing\n/s);
  expect(good.stdout).toMatch(/lift +2.5 +results.txt line 2: LIFT = 2.5\n.*score +1.1625\n$/s);
  expect(readFileSync(join(cwd, "trial/wing.mesh"), "utf8")).toBe("500 cells\n");
  expect(bad.status).toBe(1);
  expect(bad.stdout).toMatch(/did not converge\n.*failed: the fitness program exited with status 1\n/s);
});

test("check takes a JavaScript fitness to a genome that its constraints allow", async () => {
  const file = problemFile(`{ genome: { type: "integer", length: 1, lower: 0, upper: 4 }, constraints: ([x]) => x,
    fitness: ([x]) => { console.log("got", x); return 7; }, describe: () => "plain" }`);
  const { stdout } = await atoll(["check", file, "--json"]);
  const node = { genes: [0], fitness: 7, printed: "got 0\n", decoded: "plain" };
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, nodes: [node] });
});

test("check takes genes as it prints them, and shows the way from a script to a problem", async () => {
  const fields = { "wall size": { type: "real", lower: 0, upper: 9 }, kind: { type: "choice", values: ["a", "b, c"] } };
  const file = problemFile(`{ genome: ${JSON.stringify({ type: "mixed", fields })}, fitness: () => 1 }`);
  const genes = 'wall size = 1.5, kind = "b, c"';
  const [named, script] = await Promise.all([atoll(["check", file, "--genes", genes]), atoll(["check", "beam.py"])]);
  expect(named.stdout).toContain(`genes     ${genes}\n`);
  expect(script.stderr).toContain("atoll init problem.json --template simulator");
});

test.skipIf(!hasProgram("ngspice"))(
  "the amplifier has one result here and on two nodes, and its netlist makes it",
  async () => {
    const { server } = await ownCluster([1, 1]);
    const [file, cwd] = [fromRoot("examples/amplifier/problem.json"), scratchFolder()];
    const json = async (...args: string[]) => JSON.parse((await atoll([...args, "--json"], { cwd })).stdout);
    const run = ["run", file, "--seed", "1", "--max-evaluations", "40", "--name", "amp"];
    const [here, there] = await Promise.all([json(...run), json(...run, "--server", server)]);
    expect({ ...there, cost: null }).toEqual({ ...here, cost: null });
    expect(new Set(there.cost.workers.filter(({ calls }) => calls > 0).map(({ node }) => node)).size).toBe(2);
    expect(here.best).toMatchObject({ feasible: true, fitness: expect.toSatisfy((gain) => gain > 40) });

    const { genes, outputs } = there.best;
    const [, checked] = await Promise.all([
      json("files", "amp", "best", "--out", "best", "--server", server),
      json("check", file, "--genes", JSON.stringify(genes), "--server", server),
    ]);
    const template = readFileSync(fromRoot("examples/amplifier/amplifier.cir"), "utf8");
    const netlist = template.replace(/\{\{(\w+)\}\}/g, (_, name) => genes[name]);
    expect(readFileSync(join(cwd, "best/circuit.cir"), "utf8")).toBe(netlist);
    expect(checked.nodes).toMatchObject(["a", "b"].map((node) => ({ node, outputs })));
  },
);
