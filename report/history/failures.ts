import type { HistoryRow } from "../../src/result/history.js";

const MOST_CAUSES = 50;
const MOST_NODES = 4;
/** An exit code, a signal and a line of the user's file tell causes apart. Any other number is taken to vary by genome. */
const NUMBER = /((?:code|status|signal|errno)[ :=]*\d+|\.[a-z]+:\d+)|0x[\da-f]+|-?\d+(?:\.\d+)?(?:[ed][+-]?\d+)?/gi;

export interface FailureGroup {
  count: number;
  first: HistoryRow;
  /** Some of its causes differ from the first one's in their numbers. */
  varies: boolean;
  /** These are the first few nodes that it happened on. */
  nodes: Set<string>;
}

/** Groups failed evaluations whose causes differ only in their numbers. */
export class FailureGroups {
  /** This many failures came when no more groups could be opened. */
  others = 0;
  private readonly groups = new Map<string, FailureGroup>();

  add(row: HistoryRow, cause: string): void {
    const key = cause.replace(NUMBER, (_, kept?: string) => kept ?? "#");
    const group = this.groups.get(key) ?? { count: 0, first: row, varies: false, nodes: new Set() };
    if (group.count === 0 && this.groups.size === MOST_CAUSES) {
      this.others++;
      return;
    }
    this.groups.set(key, group);
    group.count++;
    group.varies ||= cause !== group.first.failure;
    if (row.node !== null && group.nodes.size <= MOST_NODES) group.nodes.add(row.node);
  }

  /** The most frequent cause comes first. */
  list(): FailureGroup[] {
    return [...this.groups.values()].sort((a, b) => b.count - a.count);
  }
}

export function nodesText({ nodes }: FailureGroup): string {
  return [...nodes].slice(0, MOST_NODES).join(", ") + (nodes.size > MOST_NODES ? ", …" : "");
}
