// Runs the examples on the paper's data with seeds 1 to 20, and counts the seeds that give the right answer.
// npx tsx scripts/study/examples.ts [NAME...]
import { optimize } from "atoll-ga";
import { run } from "atoll-ga/cluster";
import {
  besideR,
  dataOf,
  exampleFile,
  gnpFitter,
  HAS_DATA,
  load,
  NO_DATA,
  STUDIES,
  type Study,
} from "./examples-answers.js";

const SEEDS = 20;
const NEEDED = 19;
const SECONDS_ALLOWED: Record<string, number> = { gnp: 20, pcb442: 60 };

function report(holds: boolean, text: string): void {
  console.log(`${holds ? "ok  " : "MISS"}  ${text}`);
  if (!holds) process.exitCode = 1;
}

async function countSeeds(study: Study): Promise<void> {
  // Loaded once, so the ARIMA fits of one seed serve the next. `timeAfresh` has the time that a user waits.
  const problem = await load(study);
  const bests = [];
  for (let seed = 1; seed <= SEEDS; seed++) bests.push((await optimize(problem, { seed })).best);
  const passed = bests.filter(study.passes).length;
  const worst = Math.max(...bests.map(study.gap)).toPrecision(2);
  report(passed >= NEEDED, `${study.name}: ${passed} of ${SEEDS} seeds, worst gap ${worst}`);
}

async function timeAfresh(study: Study, allowed: number): Promise<void> {
  const start = performance.now();
  await run(exampleFile(study.example), { seed: 1, workers: 2, data: dataOf(study) });
  const seconds = (performance.now() - start) / 1000;
  report(seconds < allowed, `${study.name}: ${seconds.toFixed(1)} s on two workers, of ${allowed} allowed`);
}

function compareLikelihoods(): void {
  const runnerUp = gnpFitter()([1, 2, 1])?.bic.toFixed(3);
  report(runnerUp === "2259.622", `gnp: (1,2,1) has BIC ${runnerUp}`);
  const orders = besideR();
  const short = orders.filter(({ ours, theirs }) => !(ours >= theirs - 0.01));
  report(
    short.length === 0,
    `gnp: ${orders.length - short.length} of ${orders.length} likelihoods reach R's less 0.01`,
  );
  for (const { order, ours, theirs } of short) console.log(`        ${order}: ${ours.toFixed(4)} against ${theirs}`);
}

const names = process.argv.slice(2);
const known = STUDIES.map((study) => study.name);
const stray = names.find((name) => !known.includes(name));
if (stray) throw new Error(`the study is "${stray}", but must be one of ${known.join(", ")}`);

for (const study of STUDIES.filter(({ name }) => names.length === 0 || names.includes(name))) {
  if (!HAS_DATA && Object.keys(study.data).length > 0) {
    console.log(`skip  ${study.name}: ${NO_DATA}`);
    continue;
  }
  await countSeeds(study);
  if (study.name in SECONDS_ALLOWED) await timeAfresh(study, SECONDS_ALLOWED[study.name]);
  if (study.example === "arima") compareLikelihoods();
}
