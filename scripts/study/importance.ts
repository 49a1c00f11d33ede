// npx tsx scripts/study/importance.ts [SEEDS]
// Counts how often the report ranks the genes rightly, on functions with known effects and on each search's own rows.
import { knownEffects, rankingOn } from "./known-effects.js";

const seeds = Number(process.argv[2] ?? 10);
console.log("function, algorithm, evaluations: right / wrong within the ranges / wrong beyond them / not ranked");
for (const [name, known] of Object.entries(knownEffects)) {
  for (const algorithm of ["ga", "auto"]) {
    for (const evaluations of [80, 1000]) {
      const counts = { right: 0, unsure: 0, wrong: 0, unranked: 0 };
      for (let seed = 1; seed <= seeds; seed++)
        counts[judge(known.order, await rankingOn(known, algorithm, evaluations, seed))]++;
      console.log(`${name}, ${algorithm}, ${evaluations}: ${Object.values(counts).join(" / ")}`);
    }
  }
}

/** A wrong order is "unsure" if the ranges of every two genes that are the wrong way round overlap. */
function judge(order: string[], { names, importance }: Awaited<ReturnType<typeof rankingOn>>) {
  if (!names || importance.verdict !== "ranked") return "unranked";
  const truth = names.map((name) => (order.includes(name) ? order.indexOf(name) : order.length));
  const { effects } = importance;
  const gaps = effects.flatMap((above, i) =>
    effects.flatMap((below, j) => (i < j && truth[i] > truth[j] ? above.low - below.high : [])),
  );
  return gaps.length === 0 ? "right" : gaps.some((gap) => gap > 0) ? "wrong" : "unsure";
}
