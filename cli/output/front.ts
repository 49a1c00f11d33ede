import type { Result } from "../../src/result/result.js";
import { columns, formatNumber, plural, printable } from "./text.js";

export function frontTitle({ front = [] }: Result): string {
  return `Front: ${plural(front.length, front.length === 1 ? "genome" : "trade-off")}`;
}

/** Lists the ends of the front, which are the best in each objective, and the balanced choice. */
export function frontLines({ front = [], objectives = {}, best }: Result): string[] {
  if (front.length === 1)
    return ["One genome is the best so far in every objective, so there is nothing to trade off."];
  const names = Object.keys(objectives);
  const cells = (outputs: Result["best"]["outputs"] = {}): string[] =>
    names.map((name) => formatNumber(outputs[name] as number));
  const ends = names.map((name) => {
    const lowest = objectives[name] === "minimize";
    const merit = ({ outputs }: (typeof front)[number]): number => (lowest ? -1 : 1) * (outputs[name] as number);
    const end = front.reduce((leader, point) => (merit(point) > merit(leader) ? point : leader));
    return [`${lowest ? "lowest" : "highest"} ${printable(name)}`, ...cells(end.outputs)];
  });
  const table = [["", ...names.map((name) => printable(name))], ...ends, ["balanced", ...cells(best.outputs)]];
  return [
    ...columns(
      table,
      names.map((_, i) => i + 1),
    ),
    "",
    "--json has them all. `atoll report RUN` draws them, and with --front FILE writes them as CSV.",
  ];
}
