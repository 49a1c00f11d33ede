// npx tsx scripts/study/importance.ts [SEEDS]
// Counts how often the report ranks the genes rightly, on functions with known effects and on each search's own rows.
import { knownEffects, rankingOn } from "./known-effects.js";

const seeds = Number(process.argv[2] ?? 20);
console.log("function, algorithm, evaluations: right / wrong / not ranked");
for (const [name, known] of Object.entries(knownEffects)) {
  for (const algorithm of known.genome.type === "real" ? ["ga", "cmaes", "auto"] : ["ga", "auto"]) {
    for (const evaluations of [80, 300, 3000]) {
      const counts = { right: 0, wrong: 0, unranked: 0 };
      for (let seed = 1; seed <= seeds; seed++) {
        const { names } = await rankingOn(known, algorithm, evaluations, seed);
        counts[!names ? "unranked" : known.order.every((gene, i) => names[i] === gene) ? "right" : "wrong"]++;
      }
      console.log(`${name}, ${algorithm}, ${evaluations}: ${Object.values(counts).join(" / ")}`);
    }
  }
}
