import { run } from "atoll-ga/cluster";
import { checkpointSpacingMs } from "../../actors/checkpoint/resume.js";
import { FileStore } from "../../cluster/store/files.js";
import { RunRepository } from "../../cluster/store/runs.js";
import { decode, encode } from "../../cluster/transport/wire.js";
import { alternately, fromRoot, printTable, verdict } from "./measure.js";

/** Takes a real run's checkpoint along its whole way again: from the worker, through the wire's check, to the disk. */
export async function checkpoints(): Promise<void> {
  const rows: (string | number)[][] = [["population", "megabytes", "processor ms", "every ms", "share", "under 0.05"]];
  process.chdir(fromRoot(".cache"));
  const repository = new RunRepository(new FileStore());
  for (const population of [100, 8000]) {
    await repository.store.remove("bench");
    const settings = { seed: 1, islands: 4, population, generations: 8e6 / population };
    const result = await run(fromRoot("scripts/bench/rastrigin.ts"), { ...settings, workers: 1, name: "bench" });
    const checkpoint = await repository.checkpoint(
      "bench",
      (await repository.find("bench")).record.checkpoints,
      console.error,
    );
    if (!checkpoint) throw new Error("the run left no checkpoint");
    const saved = { type: "saved", term: 1, worker: "a.0", round: 1, islands: checkpoint.islands } as const;
    let bytes = 0;
    const [ms] = await alternately(5, async () => {
      const before = process.cpuUsage();
      const packed = encode({ ...saved, usages: [], inFlight: 0, wholeHistory: true });
      bytes = packed.length;
      decode(packed, console.error);
      await repository.put("bench", "checkpoint", checkpoint);
      const { user, system } = process.cpuUsage(before);
      return (user + system) / 1000;
    });
    const every = checkpointSpacingMs(result);
    rows.push([population, bytes / 2 ** 20, ms, every, ms / every, verdict(ms / every < 0.05)]);
  }
  printTable("A checkpoint of four islands on 30-gene Rastrigin", rows);
}
