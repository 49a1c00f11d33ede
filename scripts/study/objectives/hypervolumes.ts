// Writes pymoo's hypervolumes of a few random fronts, which the tests compare ours with.
//   npx tsx scripts/study/objectives/hypervolumes.ts > test/src/pymoo-hypervolumes.json
import { Random } from "../../../src/random/random.js";
import { Pymoo } from "./pymoo.js";

const pymoo = new Pymoo();
const cases = [];
for (const objectives of [2, 3, 4, 5]) {
  const random = Random.of(objectives);
  const points = Array.from({ length: 25 }, () => {
    const point = Array.from({ length: objectives }, () => random.double());
    const radius = (1 + 0.3 * random.double()) / Math.hypot(...point);
    return point.map((x, i) => Number(((i + 1) * (x * radius - 0.2)).toFixed(4)));
  });
  const reference = points[0].map((_, i) => 0.9 * (i + 1));
  cases.push({ points, reference, volume: await pymoo.hypervolume(points, reference) });
}
pymoo.close();
console.log(JSON.stringify(cases));
