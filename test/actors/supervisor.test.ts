import { afterEach, expect, test, vi } from "vitest";
import { subjects } from "../../actors/messages/subjects.js";
import { Supervisor } from "../../actors/supervisor/supervisor.js";
import { LossTracker } from "../../cluster/node/loss-tracker.js";
import { optimize } from "../../src/index.js";
import { outlineOf, planRun } from "../../src/problem/plan.js";
import { Random } from "../../src/random/random.js";
import { repeatable, sphere } from "../src/problems.js";
import { Network } from "./simulation/network.js";
import { SimulatedNode } from "./simulation/simulated-node.js";
import { RUN } from "./simulation/simulated-worker.js";

afterEach(() => vi.restoreAllMocks());

const settings = { seed: 1, algorithm: "ga", islands: 4, population: 40, generations: 10 } as const;
const plan = planRun(sphere, settings);
const spec = { run: RUN, outline: outlineOf(plan), mode: "islands", workers: null, history: "off" } as const;
const init = (nodes) => ({ spec, fencingToken: 1, checkpoint: undefined, nodes });
const node = (name, more = {}) => ({ id: name, name, workers: 1, ...more });
const presence = (node, state) => ({
  type: "presence" as const,
  node,
  state,
  protocol: 0,
  version: "",
  runs: [],
  load: 0,
});

/** Gives the outcome, if there is one within two minutes of made-up time. */
function runWithDeathAfterConfirming(seed) {
  const random = Random.of(seed);
  const network = new Network(random);
  const node = new SimulatedNode({ network, random, plan, stepMs: 0.01 }, "a");
  node.crashWorker("confirmed", 0);
  const supervisor = new Supervisor(init([node.info]), network.publisher("s"), 0);
  network.listen((_, message) => supervisor.receive(message, network.now), "s", [
    subjects.supervisor(RUN),
    subjects.presence,
  ]);
  network.every(250, () => {
    supervisor.tick(network.now);
    return true;
  });
  while (!supervisor.outcome && network.now < 120_000) network.step();
  return supervisor.outcome;
}

const SEEDS = [0, 1, 2, 3, 4];

test("a run goes on when a worker dies after confirming its islands and before the first grant", async () => {
  const expected = repeatable(await optimize(sphere, settings));
  for (const seed of SEEDS) {
    const outcome = runWithDeathAfterConfirming(seed);
    expect(outcome?.type === "result" && repeatable(outcome.result)).toEqual(expected);
  }
});

test("that run would hang if its node learnt of terms from grants alone", () => {
  vi.spyOn(LossTracker.prototype, "onMessageToSupervisor").mockImplementation(() => {});
  expect(SEEDS.map(runWithDeathAfterConfirming)).toContain(undefined);
});

test("a node repeats a loss until a later term is granted", () => {
  const losses = new LossTracker();
  losses.onListen("a.0", [subjects.ring(RUN, 0)]);
  losses.onMessageToSupervisor("a.0", () => ({ type: "report", term: 7, worker: "a.0", usages: [], islands: [] }));
  losses.record({ worker: "a.0", cause: "crash", how: "exited", task: 0, index: -1 });
  losses.onGrant(7);
  expect(losses.pending).toMatchObject([{ worker: "a.0", term: 7 }]);
  losses.onGrant(8);
  expect(losses.pending).toEqual([]);
});

test("an evaluator's node that dies while the islands are parking does not hold them up", () => {
  const sent = [];
  const last = (type) => sent.findLast((message) => message.type === type);
  const [a, b, c] = ["a", "b", "c"].map((name) => node(name));
  const supervisor = new Supervisor(
    { ...init([a, b, c]), spec: { ...spec, mode: "master-slave" } },
    (_, message) => sent.push(message),
    0,
  );
  supervisor.tick(0);
  const { term } = last("assign");
  supervisor.receive({ type: "report", term, worker: "a.1", usages: [], islands: [] }, 1);
  supervisor.receive(presence(a, "leaving"), 2);
  supervisor.tick(3);
  expect(last("grant")).toMatchObject({ term, park: true });
  supervisor.receive(presence(b, "gone"), 4);
  supervisor.tick(5);
  expect(last("evaluatorList")).toMatchObject({ term, evaluators: ["c.0"], nodes: ["a", "c"] });
});

test("each node whose powers differ is named once, also if it joins later", () => {
  const notices: string[] = [];
  const supervisor = new Supervisor(
    init([node("usual"), node("early", { unusualPowers: true })]),
    (_, message) => message.type === "notice" && notices.push(message.text),
    0,
  );
  supervisor.tick(0);
  supervisor.receive(presence(node("late", { unusualPowers: true }), "here"), 1);
  supervisor.tick(2);
  expect(notices).toEqual([
    expect.stringMatching(/^On node early, .*Math\.pow/),
    expect.stringMatching(/^On node late, .*Math\.pow/),
  ]);
});
