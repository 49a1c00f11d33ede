import type { Message, Publish } from "../../actors/messages/message.js";
import type { NodeInfo, Outcome } from "../../actors/messages/runs.js";
import { subjects, workerId } from "../../actors/subjects.js";
import { Supervisor } from "../../actors/supervisor/supervisor.js";
import { WorkerActor } from "../../actors/worker.js";
import { decode, pack } from "../../cluster/wire.js";
import { outlineOf, type Plan } from "../../src/problem.js";
import { Random } from "../../src/random.js";

const RUN = "simulated";

type Listener = (subject: string, message: Message) => void;

/** The real actors on a made-up clock and a network that loses, delays, repeats and reorders, all by one seed. */
export function simulate(plan: Plan, seed: number): Outcome {
  const random = Random.of(seed);
  const loss = [0, 0.02, 0.2][random.below(3)];
  const longestDelay = [1, 40, 400][random.below(3)];
  const stepMs = [0.002, 0.3, 8][random.below(3)];
  const events: { at: number; act: () => void }[] = [];
  const listeners = new Map<Listener, string[]>();
  let now = 0;

  const after = (ms: number, act: () => void): void => {
    events.splice(events.findLastIndex(({ at }) => at <= now + ms) + 1, 0, { at: now + ms, act });
  };
  const every = (ms: number, act: () => void): void =>
    after(ms, () => {
      act();
      every(ms, act);
    });
  const publish: Publish = (subject, message) => {
    const bytes = pack(message);
    for (const [listener, heard] of listeners) {
      if (!heard.includes(subject) || random.uniform() < loss) continue;
      for (let copies = random.uniform() < 0.1 ? 2 : 1; copies > 0; copies--) {
        after(random.uniform() ** 3 * longestDelay, () => listeners.has(listener) && listener(subject, read(bytes)));
      }
    }
  };

  function startWorker(worker: string): () => void {
    const own = [subjects.worker(RUN, worker), subjects.allWorkers(RUN)];
    let time = now;
    let scheduled = false;
    const wake = (): void => {
      if (scheduled) return;
      scheduled = true;
      after(Math.max(0, time - now), () => {
        scheduled = false;
        if (listeners.has(listener) && actor.work()) wake();
      });
    };
    const listener: Listener = (subject, message) => {
      actor.receive(subject, message);
      wake();
    };
    const clock = (): number => (time = Math.max(time, now) + random.uniform() * stepMs);
    const listen = (more: string[]): void => void listeners.set(listener, [...own, ...more]);
    const actor = new WorkerActor(plan, { run: RUN, worker, concurrency: 1, clock, publish, listen, wake });
    listen([]);
    every(200, wake);
    return () => listeners.delete(listener);
  }

  let started = 0;
  const kills: (() => void)[] = [];
  function startNode(): NodeInfo {
    const node = { id: `n${started}`, name: `n${started++}`, workers: 1 + random.below(3) };
    const workers = Array.from({ length: node.workers }, (_, slot) => startWorker(workerId(node.id, slot)));
    let alive = true;
    every(1000, () => alive && publish(subjects.presence, { type: "presence", node, leaving: false }));
    kills.push(() => {
      alive = false;
      for (const kill of workers) kill();
    });
    return node;
  }

  const nodes = Array.from({ length: 1 + random.below(3) }, startNode);
  const mode = random.below(2) ? "auto" : "islands";
  const supervisor = new Supervisor({ run: RUN, outline: outlineOf(plan), mode, workers: null }, nodes, publish, now);
  listeners.set((_, message) => supervisor.receive(message, now), [subjects.supervisor(RUN), subjects.presence]);
  every(100, () => supervisor.tick(now));
  every(1000, () => supervisor.receive({ type: "attend", wish: "run" }, now));
  for (let faults = random.below(4); faults > 0; faults--) {
    const at = random.uniform() * 2000 * stepMs;
    after(at, () => kills[random.below(kills.length)]());
    after(at + random.uniform() * 8000, startNode);
  }

  while (!supervisor.outcome) {
    const event = events.shift() as (typeof events)[number];
    now = event.at;
    if (now > 3_600_000) throw new Error(`schedule ${seed} is stuck`);
    event.act();
  }
  return supervisor.outcome;
}

function read(bytes: Uint8Array): Message {
  return decode(bytes, (reason) => {
    throw new Error(`an actor sent a malformed message: ${reason}`);
  }) as Message;
}
