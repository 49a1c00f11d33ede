import { spawn } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { optimize } from "atoll-ga";
import { loadProblem, run } from "atoll-ga/cluster";
import { describe, expect, onTestFinished, test } from "vitest";
import { repeatable } from "../../src/problems.js";
import { fromRoot } from "../../support/atoll.js";
import { commandLineOf, isAlive } from "../../support/processes.js";
import { NO_SSHD, ownSite, TOKEN } from "./site.js";

describe.skipIf(NO_SSHD)("through a real sshd", () => {
  test("launched nodes give the result of optimize(), keep the token secret, and stop at --down", async () => {
    const { launch, cluster, files } = await ownSite();
    const first = await launch("a\nb workers=2");
    expect(first).toMatchObject({ status: 0, reports: [{ host: "a", state: "started", workers: 1 }, { workers: 2 }] });
    const [a, b] = first.reports;

    const problem = fromRoot("examples/change-point.ts");
    const settings = { seed: 3, islands: 3, generations: 20 };
    const result = await run(problem, { ...settings, server: cluster.server, token: TOKEN, minNodes: 2 });
    expect(repeatable(result)).toEqual(repeatable(await optimize(await loadProblem(problem), settings)));

    const kept = files().filter((path) => statSync(path).isFile());
    const texts = [first.stdout, first.stderr, commandLineOf(a.pid), ...kept.map((path) => readFileSync(path))];
    expect(texts.join()).not.toContain(TOKEN);
    expect(files().filter((path) => statSync(path).mode & 0o077)).toEqual([]);

    expect((await launch("a\nb workers=1")).reports).toMatchObject([
      { state: "running", pid: a.pid, copied: false },
      { state: "restarted", workers: 1, copied: false },
    ]);
    expect(isAlive(b.pid)).toBe(false);

    const down = await launch("a\nb\nc", "--down");
    expect(down).toMatchObject({
      status: 0,
      reports: [{ state: "stopped" }, { state: "stopped" }, { state: "absent" }],
    });
    expect(isAlive(a.pid)).toBe(false);
    expect(readFileSync(a.log, "utf8")).toContain('"msg":"stopped"');
  });

  test("two launches at once start one node, and --down spares a process that has inherited its pid", async () => {
    const { launch } = await ownSite();
    const [one, other] = (await Promise.all([launch("a"), launch("a")])).map(({ reports }) => reports[0]);
    expect([one.state, other.state].sort()).toEqual(["running", "started"]);
    expect(one.pid).toBe(other.pid);

    process.kill(one.pid, "SIGKILL");
    const heir = spawn("sleep", ["60"]);
    onTestFinished(() => void heir.kill());
    const pidFile = join(dirname(one.log), "node.pid");
    writeFileSync(pidFile, `${heir.pid}\n${readFileSync(pidFile, "utf8").split("\n")[1]}\n`);
    expect((await launch("a", "--down")).reports).toEqual([{ host: "a", state: "absent" }]);
    expect(isAlive(heir.pid as number)).toBe(true);
  });
});
