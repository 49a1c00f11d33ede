import { MODES, type Outcome } from "../../../actors/messages/runs.js";
import { subjects } from "../../../actors/messages/subjects.js";
import { Supervisor } from "../../../actors/supervisor/supervisor.js";
import { outlineOf, type Plan } from "../../../src/problem/plan.js";
import { Random } from "../../../src/random/random.js";
import { type Listener, Network } from "./network.js";
import { losesHolders } from "./scenario.js";
import { SimulatedNode } from "./simulated-node.js";
import { SimulatedStore } from "./simulated-store.js";
import { RUN } from "./simulated-worker.js";

const LONGEST_MS = 3_600_000;
const LOAD_ERROR = "the problem file needs a package that is not installed";
/** A third crash could rightly change the outcome, by failing a genome's score or the run. */
const MOST_CRASHES = 2;

export interface Ending {
  outcome: Outcome;
  store: SimulatedStore;
}

/**
 * Runs the real actors to the end under the faults that the seed picks. Messages go astray, workers crash, and nodes
 * die, leave, join, are cut off or cannot load the problem. Supervisors die, or go on without knowing that they were
 * replaced. The store is damaged or full. A run that is paused, or fails for a node or the store, is resumed.
 */
export function simulate(plan: Plan, seed: number, store = new SimulatedStore()): Ending {
  const random = Random.of(seed);
  const network = new Network(random);
  const spread = losesHolders(seed);
  const [stepMs, evaluationMs] = [
    [0.002, 0],
    [0.3, 0],
    [8, 0],
    [0.002, 60],
    [0.3, 250],
  ][spread ? 3 + random.below(2) : random.below(5)];
  const history = random.below(8) === 0 ? "off" : "all";
  const world = { network, random, plan, stepMs, evaluationMs, store: history === "off" ? undefined : store };
  const mode = spread ? "islands" : MODES[random.below(MODES.length)];
  const spec = { run: RUN, outline: outlineOf(plan), mode, workers: null, history };
  const nodes: SimulatedNode[] = [];
  const join = (loadError?: string): void => void nodes.push(new SimulatedNode(world, `n${nodes.length}`, loadError));
  const anyNode = (): SimulatedNode => nodes[random.below(nodes.length)];
  let crashes = 0;
  let current: Supervisor;
  let outcome: Outcome | undefined;

  function startSupervisor(): void {
    const fencingToken = ++store.lastToken;
    const home = `supervisor ${fencingToken}`;
    const publish = network.publisher(home);
    const known = nodes.filter(({ alive }) => alive).map(({ info }) => info);
    const supervisor = new Supervisor(
      { spec, fencingToken, checkpoint: store.checkpoint, nodes: known },
      (subject, message) => {
        if (message.type === "assign") store.journal.onAssign(subject, message, network.now);
        publish(subject, message);
      },
      network.now,
    );
    const listener: Listener = (_, message) => supervisor.receive(message, network.now);
    let lingerUntil = Number.POSITIVE_INFINITY;
    let kept = supervisor.checkpoint;
    current = supervisor;
    network.listen(listener, home, [subjects.supervisor(RUN), subjects.presence]);
    network.every(250, () => {
      supervisor.tick(network.now);
      if (fencingToken < store.lastToken) lingerUntil = Math.min(lingerUntil, network.now + random.below(2) * 5000);
      else if (supervisor.checkpoint === kept || store.put(supervisor.checkpoint)) {
        kept = supervisor.checkpoint;
        if (supervisor.outcome) endOrResume(supervisor.outcome);
      } else {
        store.full = false;
        startSupervisor();
      }
      if (network.now >= lingerUntil) network.leave(listener);
      return network.now < lingerUntil;
    });
  }

  function endOrResume(ended: Outcome): void {
    const reason = ended.type === "failed" && ended.reason;
    const blamed = nodes.find(({ info, loadError }) => loadError && reason === `on node ${info.name}, ${loadError}`);
    if (blamed) replacing(() => blamed.kill())();
    if (reason === "the store is full") store.full = false;
    if (blamed || reason === "the store is full" || ended.type === "paused") startSupervisor();
    else outcome = ended;
  }

  const replacing = (remove: () => void) => (): void => {
    remove();
    network.after(random.uniform() * 8000, join);
  };
  const partition = (): void => {
    const { id } = anyNode().info;
    network.cutOff.add(id);
    network.after(random.uniform() * 12_000, () => network.cutOff.delete(id));
  };
  const crash = (): void => {
    if (++crashes <= MOST_CRASHES)
      anyNode().crashWorker((["now", "evaluating", "confirmed"] as const)[random.below(3)]);
  };
  const faults = [
    replacing(() => anyNode().kill()),
    replacing(() => anyNode().leave()),
    crash,
    crash,
    () => current.setDesiredState("pause", network.now, 3000 * random.below(2)),
    join,
    () => join(LOAD_ERROR),
    partition,
    startSupervisor,
    () => {
      store.full = true;
    },
    () => {
      store.damageNewest(1 + random.below(2));
      startSupervisor();
    },
  ];

  for (let count = (spread ? 3 : 1) + random.below(3); count > 0; count--) join();
  if (random.below(10) === 0) join(LOAD_ERROR);
  if (random.below(4) === 0) crash();
  startSupervisor();
  for (let count = spread ? 1 + random.below(4) : 0; count > 0; count--)
    network.after(random.uniform() * 120 * evaluationMs, [faults[0], partition][random.below(2)]);
  for (let count = random.below(spread ? 4 : 8); count > 0; count--) {
    network.after(
      random.uniform() ** 2 * (2000 + 4000 * stepMs + (spread ? 240 : 60) * evaluationMs),
      faults[random.below(faults.length)],
    );
  }
  while (!outcome) {
    if (network.now > LONGEST_MS) throw new Error(`schedule ${seed} is stuck`);
    network.step();
  }
  return { outcome, store };
}
