// V8 compiles a function when it is first called, and its code cache holds only what has been compiled. So the thread
// that writes the cache first plays through a tiny run, and spares every later thread that work in mid-run.
import { firstCheckpoint } from "../../actors/checkpoint/resume.js";
import type { Message } from "../../actors/messages/message.js";
import { subjects, workerId } from "../../actors/messages/subjects.js";
import { WorkerActor } from "../../actors/worker.js";
import { outlineOf, type Plan, planRun } from "../../src/problem/plan.js";
import { carried } from "../packing.js";
import { planAsStored } from "../problem/stored-plan.js";
import { packEntries } from "../store/journal.js";
import { decode, encode } from "../transport/wire.js";

const RUN = "warm-up";
const [HOLDER, EVALUATOR] = [workerId(RUN, 0), workerId(RUN, 1)];
/** The clock leaps by this much at each reading, so that the evaluations count as slow and reach the journal. */
const STEP_MS = 30;

// A `fitness` would leave its mark on the scorer's hot loop, and V8 would then not inline the user's there.
const problem = {
  genome: { type: "real", length: 1, lower: 0, upper: 1 },
  fitnessBatch: (genomes: number[][]): number[] => genomes.map(([x]) => x),
};
const settings = { seed: 1, population: 4, generations: 2 };

/** Plays a run of a few evaluations in each mode, and gives the types of the messages that its workers sent. */
export function warmUp(): string[] {
  const plan = planAsStored(problem, settings, carried(outlineOf(planRun(problem, settings))));
  return [false, true].flatMap((master) => play(plan, master));
}

function play(plan: Plan, master: boolean): string[] {
  const actors = new Map<string, WorkerActor>();
  const steps: (() => void)[] = [];
  const sent: string[] = [];
  let now = 0;
  const wake = (actor: WorkerActor): void => void steps.push(() => actor.work() && wake(actor));
  const send = (subject: string, message: Message): void => {
    const actor = actors.get(subject);
    const envelope = decode(encode(message), () => {});
    if (!actor || !envelope) return;
    steps.push(() => actor.receive(subject, envelope.message));
    wake(actor);
  };
  for (const worker of [HOLDER, EVALUATOR]) {
    const actor: WorkerActor = new WorkerActor(plan, {
      run: RUN,
      worker,
      nodeName: RUN,
      journal: {
        mode: "all",
        append: (entries, onStored) => void steps.push(() => onStored(packEntries(entries).length)),
        read: (_from, _onEntry, onEnd) => void steps.push(() => onEnd(0)),
      },
      concurrency: 1,
      clock: () => (now += STEP_MS),
      wallClock: () => now,
      publish(subject, message) {
        sent.push(message.type);
        send(subject, message);
      },
      later() {},
      listen() {},
      announce() {},
      wake: () => wake(actor),
    });
    actors.set(subjects.worker(RUN, worker), actor);
  }
  const { islands } = firstCheckpoint(1);
  const term = 1;
  const script: Message[] = [
    { type: "assign", term, holders: 1, master, eager: true, severalNodes: true, islands },
    { type: "evaluatorList", term, version: 0, evaluators: [EVALUATOR], nodes: [RUN] },
    { type: "grant", term, committedEpoch: 0, horizon: 1, round: 0, park: false },
    { type: "finish", term, epoch: 1, drain: false },
  ];
  for (const message of script) {
    send(subjects.worker(RUN, HOLDER), message);
    while (steps.length > 0) steps.shift()?.();
  }
  return sent;
}
