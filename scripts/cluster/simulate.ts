// npm run simulate [-- COUNT [FIRST]] runs many more schedules of the simulation than the tests do. It bundles this
// script first, which makes the schedules three times as quick.
import { faultOfSchedule } from "../../test/actors/simulation/schedules.js";

const [count = 10_000, first = 0] = process.argv.slice(2).map(Number);
let faults = 0;
for (let seed = first; seed < first + count; seed++) {
  const fault = await faultOfSchedule(seed).catch((error) => `schedule ${seed} threw ${error.stack}`);
  if (fault) console.log(fault);
  faults += fault ? 1 : 0;
}
console.log(`${count - faults} of ${count} schedules ended with the result or the error of optimize().`);
process.exitCode = faults > 0 ? 1 : 0;
