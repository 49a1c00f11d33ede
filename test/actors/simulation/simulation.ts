import { type Checkpoint, checkpoint as checkpointSchema } from "../../../actors/checkpoint/checkpoint.js";
import { isUnspent } from "../../../actors/checkpoint/resume.js";
import { MODES, type Outcome } from "../../../actors/messages/runs.js";
import { subjects } from "../../../actors/messages/subjects.js";
import { Supervisor } from "../../../actors/supervisor/supervisor.js";
import { pack, unpack } from "../../../cluster/packing.js";
import { outlineOf, type Plan } from "../../../src/problem/plan.js";
import { Random } from "../../../src/random/random.js";
import { type Listener, Network } from "./network.js";
import { RUN, SimulatedNode } from "./simulated-node.js";

const LONGEST_MS = 4 * 3_600_000;

/** What the store would hold. */
export interface Stored {
  outcome?: Outcome;
  checkpoint?: Checkpoint;
  unspent?: Checkpoint;
}

/**
 * Runs the real actors to the end under the faults that the seed picks: bad messages, dead workers, nodes that die,
 * leave, join and are cut off, pauses, and supervisors that die or go on without knowing that they were replaced.
 */
export function simulate(plan: Plan, seed: number, from?: Checkpoint): Stored {
  const random = Random.of(seed);
  const network = new Network(random);
  const world = { network, random, plan, stepMs: [0.002, 0.3, 8][random.below(3)] };
  const spec = { run: RUN, outline: outlineOf(plan), mode: MODES[random.below(MODES.length)], workers: null };
  const stored: Stored = { checkpoint: from };
  const nodes: SimulatedNode[] = [];
  const join = (): void => void nodes.push(new SimulatedNode(world, `n${nodes.length}`));
  const anyNode = (): SimulatedNode => nodes[random.below(nodes.length)];
  let lastToken = 0;
  let current: Supervisor;

  function crown(): void {
    const fencingToken = ++lastToken;
    const home = `supervisor ${fencingToken}`;
    const known = nodes.filter(({ alive }) => alive).map(({ info }) => info);
    const supervisor = new Supervisor(
      { spec, fencingToken, checkpoint: stored.checkpoint, nodes: known },
      network.publisher(home),
      network.now,
    );
    const listener: Listener = (_, message) => supervisor.receive(message, network.now);
    const lingerUntil = { at: Number.POSITIVE_INFINITY };
    let kept = supervisor.checkpoint;
    current = supervisor;
    network.listen(listener, home, [subjects.supervisor(RUN), subjects.presence]);
    network.every(250, () => {
      supervisor.tick(network.now);
      if (fencingToken < lastToken) lingerUntil.at = Math.min(lingerUntil.at, network.now + random.below(2) * 5000);
      else if (supervisor.checkpoint !== kept) {
        kept = supervisor.checkpoint;
        stored.checkpoint = checkpointSchema.parse(unpack(pack(kept)));
        if (isUnspent(kept)) stored.unspent = stored.checkpoint;
      }
      if (fencingToken === lastToken && supervisor.outcome?.type === "paused") crown();
      else if (fencingToken === lastToken) stored.outcome = supervisor.outcome;
      if (network.now >= lingerUntil.at) network.leave(listener);
      return network.now < lingerUntil.at;
    });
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
  const faults = [
    replacing(() => anyNode().kill()),
    replacing(() => anyNode().leave()),
    () => anyNode().crashWorker(),
    () => current.grant("pause", network.now),
    join,
    partition,
    crown,
  ];

  for (let count = 1 + random.below(3); count > 0; count--) join();
  crown();
  for (let count = random.below(7); count > 0; count--) {
    network.after(random.uniform() ** 2 * (2000 + 4000 * world.stepMs), faults[random.below(faults.length)]);
  }
  while (!stored.outcome) {
    if (network.now > LONGEST_MS) throw new Error(`schedule ${seed} is stuck`);
    network.step();
  }
  return stored;
}
