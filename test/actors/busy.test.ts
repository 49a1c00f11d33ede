import { expect, test } from "vitest";
import { subjects } from "../../actors/messages/subjects.js";
import { Supervisor } from "../../actors/supervisor/supervisor.js";
import { WorkerActor } from "../../actors/worker.js";
import { outlineOf, planRun } from "../../src/problem/plan.js";
import { Random } from "../../src/random/random.js";
import { Network } from "./simulation/network.js";

const [WORKERS, EVALUATION_MS, MESSAGE_MS] = [16, 10, 0.4];

/** Runs the real actors on a made-up clock, with no faults, and gives the busy share of the workers and the notices. */
function runOnMadeUpClock(settings, sigma = 0) {
  const network = new Network(Random.of(0));
  const listeners = [];
  const notices = [];
  let running = { time: 0 };
  const publishAt = (time) => (subject, message) => {
    if (message.type === "notice") notices.push(message.text);
    for (const { names, deliver } of listeners)
      if (names().includes(subject)) network.after(time() - network.now + MESSAGE_MS, () => deliver(subject, message));
  };
  const fitness = ([x], { random }) => {
    const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    running.time += EVALUATION_MS * Math.exp(sigma * normal - sigma ** 2 / 2);
    return x;
  };
  const genome = { type: "real", length: 2, lower: 0, upper: 1 };
  const plan = planRun({ genome, fitness }, { seed: 1, maxEvaluations: 1600, ...settings });

  for (let slot = 0; slot <= WORKERS; slot++) {
    const worker = `n.${slot}`;
    const thread = { time: 0, rings: [] };
    const clock = () => (thread.time = Math.max(thread.time, network.now));
    const whenFree = (act) =>
      network.after(clock() - network.now, () => (thread.time > network.now ? whenFree(act) : act()));
    const work = () => {
      running = thread;
      if (actor.work()) whenFree(work);
    };
    const actor = new WorkerActor(plan, {
      ...{ run: "r", worker, nodeName: "n", concurrency: 1, clock, wallClock: clock, announce() {} },
      publish: publishAt(clock),
      later: (ms, act) => network.after(ms, act),
      listen: (rings) => Object.assign(thread, { rings }),
      wake: () => whenFree(work),
    });
    listeners.push({
      names: () => [subjects.worker("r", worker), subjects.allWorkers("r"), ...thread.rings],
      deliver: (subject, message) =>
        whenFree(() => {
          actor.receive(subject, message);
          work();
        }),
    });
    network.every(100, () => {
      whenFree(work);
      return true;
    });
  }

  const node = { id: "n", name: "n", workers: WORKERS };
  const spec = { run: "r", outline: outlineOf(plan), mode: "auto", workers: null, history: "off" };
  const supervisor = new Supervisor(
    { spec, fencingToken: 1, nodes: [node] },
    publishAt(() => network.now),
    0,
  );
  listeners.push({
    names: () => [subjects.supervisor("r")],
    deliver: (_, message) => supervisor.receive(message, network.now),
  });
  network.every(50, () => {
    supervisor.receive({ type: "presence", node, state: "here", runs: [] }, network.now);
    supervisor.tick(network.now);
    return true;
  });
  while (!supervisor.outcome) network.step();
  const { use, seconds } = supervisor.outcome.result.cost;
  return { busy: use.fitness / WORKERS / seconds, notices };
}

test("parallel keeps workers busy that a barrier leaves idle, also while their tasks and answers travel", () => {
  expect(runOnMadeUpClock({}).busy).toBeLessThan(0.85);
  expect(runOnMadeUpClock({ parallel: 48 })).toEqual({ busy: expect.toSatisfy((busy) => busy > 0.97), notices: [] });
});

test("parallel keeps workers busy when durations vary, also on islands that wait for migrants", () => {
  const settings = { parallel: 64, islands: 2, migrationInterval: 2 };
  expect(runOnMadeUpClock(settings, 0.5).busy).toBeGreaterThan(0.9);
});

test("a window that is narrower than the workers is mentioned once, with the number that would fill them", () => {
  expect(runOnMadeUpClock({ parallel: 1, maxEvaluations: 600 }).notices).toEqual([
    expect.stringMatching(/16 genomes at a time.* 6% busy, because parallel is 1.*--parallel 32 /),
  ]);
});
