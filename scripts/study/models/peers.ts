// Runs other optimisers beside ours on the realistic tasks. It installs them from conda-forge, with micromamba:
// npx tsx scripts/study/models/peers.ts [--half untuned|tuning] [--peers bobyqa,lq-cma,tpe,gp] [--peer-seeds 3]
//   [--algorithms auto,cmaes] [--seeds 10] [--each]
import { parseArgs } from "node:util";
import type { Settings } from "../../../src/index.js";
import type { Half } from "./halves.js";
import { PEER_NAMES, Peer, type PeerName } from "./peer-process.js";
import { BUDGETS, modelSuite, printHeader, printSolver, scoresOf } from "./suite.js";

/** Optuna's time for a proposal grows with the number of trials, so it gets smaller budgets. */
const LARGEST_BUDGET = { bobyqa: 1000, "lq-cma": 1000, tpe: 300, gp: 100 };

const { values } = parseArgs({
  options: {
    half: { type: "string", default: "untuned" },
    peers: { type: "string", default: "bobyqa,lq-cma,tpe" },
    "peer-seeds": { type: "string", default: "3" },
    algorithms: { type: "string", default: "auto,cmaes" },
    seeds: { type: "string", default: "10" },
    each: { type: "boolean", default: false },
  },
});
const models = modelSuite(values.half as Half);

printHeader(BUDGETS);
for (const algorithm of values.algorithms.split(",").filter(Boolean) as Settings["algorithm"][]) {
  const table = { models, budgets: BUDGETS, seeds: Number(values.seeds), each: values.each };
  await printSolver(`\`${algorithm}\``, table, (model, seed) =>
    scoresOf(model, { algorithm, seed, maxEvaluations: Math.max(...BUDGETS) }),
  );
}
for (const name of values.peers.split(",") as PeerName[]) {
  const [peer, largest] = [new Peer(name), LARGEST_BUDGET[name]];
  const budgets = BUDGETS.filter((budget) => budget <= largest);
  const table = { models, budgets, seeds: Number(values["peer-seeds"]), each: values.each };
  await printSolver(PEER_NAMES[name], table, (model, seed) => peer.scores(model, seed, largest));
  peer.close();
}
