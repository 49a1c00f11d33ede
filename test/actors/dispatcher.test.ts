import { expect, test, vi } from "vitest";
import { Dispatcher } from "../../actors/dispatcher/dispatcher.js";
import { Batch, firstRows } from "../../src/evaluation/batch.js";
import { TimeSlice } from "../../src/evaluation/time-slice.js";
import { FAILED } from "../../src/population/population.js";
import { planRun } from "../../src/problem/plan.js";
import { sphere } from "../src/problems.js";

/** A dispatcher whose evaluators have all loaded the problem, and a batch of `count` genomes in its queue. */
function scenario(workers, count, settings = {}) {
  let now = 0;
  let sent = [];
  const notices = [];
  const slice = new TimeSlice(() => now);
  const context = {
    run: "r",
    worker: "m.0",
    concurrency: 1,
    publish: (_, message, worker) =>
      message.type === "notice" ? notices.push(message.text) : sent.push({ ...message, worker }),
    later: (_, act) => act(),
    wake() {},
    wallClock: () => now,
  };
  const dispatcher = new Dispatcher(planRun(sphere, settings), context, { term: 1, eager: false }, slice);
  const list = (version, evaluators, nodes) => dispatcher.onEvaluatorList({ version, evaluators, nodes });
  const reply = (worker, held = [], upTo = 1000, finishing = []) =>
    dispatcher.onPollReply({ worker, upTo, held, finishing });
  const batch = new Batch({ genes: new Float64Array(3 * count), rows: firstRows(count), count, length: 3 }, 0, 0);
  list(0, workers, ["a", "b"]);
  for (const worker of workers) reply(worker);
  dispatcher.enqueue(batch);
  return {
    batch,
    dispatcher,
    list,
    reply,
    notices,
    /** Lets time pass, and gives the tasks that are sent then. */
    dispatch(ms = 0) {
      now += ms;
      slice.look();
      sent = [];
      dispatcher.dispatch();
      return sent.filter(({ type }) => type === "task");
    },
    answer({ worker, id, ids }, merit = 1, ms = 100) {
      const evaluations = { merits: Float64Array.from(ids, () => merit), details: [] };
      dispatcher.onAnswer({ worker, id, evaluations, origin: { ms }, calls: ids.length, fitnessMs: ms * ids.length });
    },
    fail({ worker, id, ids }) {
      const details = [{ id: ids[0], merit: FAILED, failure: { kind: "threw", cause: "exited" } }];
      const evaluations = { merits: Float64Array.of(FAILED), details };
      dispatcher.onAnswer({ worker, id, evaluations, origin: { ms: 1 }, calls: 1, fitnessMs: 1 });
    },
    lose: ({ worker, id }, cause) => dispatcher.onWorkerLost({ worker, cause, how: "exited", task: id, index: 0 }),
  };
}

const summary = (tasks) => tasks.map(({ worker, ids }) => `${worker}:${ids}`);

test("an evaluator gets its next task only when it has answered the last", () => {
  const { dispatch, answer } = scenario(["a.0", "a.1"], 5);
  const first = dispatch();
  expect(summary(first)).toEqual(["a.0:0", "a.1:1"]);
  expect(dispatch(100)).toEqual([]);
  answer(first[1]);
  expect(summary(dispatch())).toEqual(["a.1:2"]);
});

test("cheap evaluations travel many to a task", () => {
  const { dispatch, answer } = scenario(["a.0"], 100);
  answer(dispatch()[0], 1, 0.1);
  expect(dispatch()[0].ids).toHaveLength(20);
});

test("a task that its evaluator does not hold is sent again, and one that it holds is not", () => {
  const { dispatch, reply } = scenario(["a.0"], 2);
  const [task] = dispatch();
  reply("a.0", [task.id]);
  expect(dispatch(1000)).toEqual([]);
  reply("a.0", []);
  expect(summary(dispatch())).toEqual(["a.0:0"]);
});

test("a dead node's task goes to the head of the queue", () => {
  const { dispatch, answer, list } = scenario(["a.0", "b.0"], 5);
  const [ours] = dispatch();
  list(1, ["a.0"], ["a"]);
  answer(ours);
  expect(summary(dispatch())).toEqual(["a.0:1"]);
});

test("an evaluator that goes to another run ends its task, and gets no more", () => {
  const { dispatch, answer, list, batch } = scenario(["a.0", "b.0"], 5);
  const [, theirs] = dispatch();
  list(1, ["a.0"], ["a", "b"]);
  answer(theirs, 7);
  expect([batch.merits[1], dispatch()]).toEqual([7, []]);
});

test("a genome fails when it has taken down three workers, and no sooner", () => {
  const { dispatch, lose, reply, batch } = scenario(["a.0"], 1);
  for (let crashes = 0; crashes < 3; crashes++) {
    expect(batch.done).toBe(false);
    lose(dispatch()[0], "crash");
    reply("a.0");
  }
  expect(batch.evaluation(0).failure?.cause).toBe("took down 3 workers, of which the last exited");
  expect(dispatch()).toEqual([]);
});

test.each(["crash", "timeout"])(
  "after a %s in mid-task, the journal is read for what that task had scored",
  (cause) => {
    const { dispatcher, dispatch, answer, lose } = scenario(["a.0"], 100, { timeout: 2 });
    answer(dispatch()[0], 1, 0.1);
    const [task] = dispatch();
    const beforeRepeat = vi.spyOn(dispatcher.listener, "beforeRepeat");
    lose(task, cause);
    expect([task.ids.length, beforeRepeat.mock.calls.length]).toEqual([20, 1]);
  },
);

test("a genome whose worker was ended at the timeout fails at once", () => {
  const { dispatch, lose, batch } = scenario(["a.0"], 1, { timeout: 2 });
  lose(dispatch()[0], "timeout");
  expect(batch.evaluation(0).failure).toEqual({ kind: "timeout", cause: "took longer than the timeout of 2 s" });
});

test("an idle evaluator repeats the task of a frozen one, and the first answer stands", () => {
  const { dispatch, answer, batch } = scenario(["a.0", "b.0"], 6);
  let [ours, frozen] = dispatch();
  while (ours) {
    answer(ours);
    [ours] = dispatch(100);
  }
  // The first turn is the journal's, which may hold the evaluation already.
  expect(dispatch(2000)).toEqual([]);
  const copies = dispatch();
  expect(summary(copies)).toEqual(["a.0:1"]);
  answer(copies[0], 5);
  answer(frozen, 9);
  expect([batch.done, batch.merits[1]]).toEqual([true, 5]);
});

test("a genome that an evaluator began in an earlier term is held back until that evaluator has ended it", () => {
  const { dispatch, answer, reply } = scenario(["a.0", "b.0"], 3);
  reply("b.0", [], 1000, [[0, 0]]);
  const first = dispatch();
  expect(summary(first)).toEqual(["a.0:1"]);
  answer(first[0]);
  reply("b.0");
  expect(summary(dispatch()).map((task) => task.slice(4))).toEqual(["0", "2"]);
});

test("a queued genome that the journal has answered is not handed out", () => {
  const { dispatch, batch } = scenario(["a.0", "b.0"], 4);
  batch.enterMerit(0, 1);
  batch.enterMerit(2, 1);
  expect(summary(dispatch())).toEqual(["a.0:1", "b.0:3"]);
});

/** Answers four tasks of each of two evaluators, so that the cost of an evaluation is known, and gives their next tasks. */
function warmedUp(ms, settings) {
  const run = scenario(["a.0", "a.1"], 40, settings);
  for (const task of run.dispatch()) run.answer(task, 1, ms);
  for (const task of run.dispatch(ms)) run.answer(task, 1, ms);
  return run.dispatch(ms);
}

test("with parallel, an evaluator of a quick fitness has its next task before it needs it", () => {
  expect(summary(warmedUp(10, { parallel: 40 }))).toEqual(["a.0:4", "a.1:5", "a.0:6", "a.1:7"]);
});

test("with parallel, no task waits behind a slow evaluation", () => {
  expect(summary(warmedUp(60_000, { parallel: 40 }))).toEqual(["a.0:4", "a.1:5"]);
});

const EIGHT = Array.from({ length: 8 }, (_, slot) => `a.${slot}`);

function noticesAfter(seconds, count, settings) {
  const { dispatch, notices } = scenario(EIGHT, count, settings);
  for (let tick = 0; tick <= 10 * seconds; tick++) dispatch(100);
  return notices;
}

test("idle evaluators are mentioned once, within seconds, before any slow evaluation has ended", () => {
  expect(noticesAfter(2, 2, {})).toEqual([]);
  expect(noticesAfter(4, 2, {})).toEqual([expect.stringMatching(/only 25% busy.*--parallel 16 /)]);
  expect(noticesAfter(60, 2, {})).toHaveLength(1);
});

test("idle evaluators are not mentioned where parallel would not help", () => {
  expect(noticesAfter(9, 7, {})).toEqual([]);
  expect(noticesAfter(9, 2, { parallel: 16 })).toEqual([]);
  expect(noticesAfter(9, 2, { maxEvaluations: 10 })).toEqual([]);
});

test("a failure counts once its node has scored a genome that it began afterwards", () => {
  const { dispatch, answer, fail, batch } = scenario(["a.0", "a.1", "b.0"], 4);
  const [failing, earlier] = dispatch();
  dispatch(100);
  fail(failing);
  const [later] = dispatch(1);
  answer(earlier);
  expect(batch.has(0)).toBe(false);
  answer(later);
  expect(batch.evaluation(0).failure).toMatchObject({ cause: "exited" });
});

test("a node with no more work is probed, and is left out only when it has failed two probes", () => {
  const { dispatch, answer, fail, batch, dispatcher } = scenario(["a.0", "b.0"], 2);
  const [good, bad] = dispatch();
  answer(good);
  fail(bad);
  const [probe] = dispatch(1);
  expect(probe).toMatchObject({ worker: "b.0", ids: good.ids, keep: "nothing" });
  fail(probe);
  const [again, second] = dispatch(1);
  expect([summary([again, second]), dispatcher.unfit]).toEqual([["a.0:1", "b.0:0"], []]);
  fail(second);
  answer(again, 7);
  expect([batch.merits, dispatcher.unfit]).toEqual([[1, 7], [{ node: "b", cause: "exited" }]]);
  expect(dispatch(500)).toEqual([]);
  answer(dispatch(500)[0]);
  expect(dispatcher.unfit).toEqual([]);
});

test("many evaluators get several slow evaluations to a task, except for one that lags", () => {
  const sizesOnceKnown = (count) => {
    const workers = Array.from({ length: count }, (_, slot) => `a.${slot}`);
    const { dispatch, answer } = scenario(workers, 10 * count);
    for (const task of dispatch()) answer(task, 1, task.worker === "a.0" && count > 8 ? 400 : 250);
    return new Map(dispatch(250).map(({ worker, ids }) => [worker, ids.length]));
  };
  expect(new Set(sizesOnceKnown(8).values())).toEqual(new Set([1]));
  const many = sizesOnceKnown(160);
  expect([many.get("a.0"), many.get("a.1"), many.get("a.159")]).toEqual([1, 3, 3]);
});

test.each([
  [1, 7],
  [3, FAILED],
])("after %i crashes in the retry of another node's failure, the genome's merit is %d", (crashes, merit) => {
  const { dispatch, answer, fail, lose, reply, batch } = scenario(["a.0", "b.0"], 1);
  fail(dispatch()[0]);
  for (let count = 0; count < crashes; count++) {
    expect(batch.done).toBe(false);
    lose(dispatch()[0], "crash");
    reply("b.0");
  }
  for (const task of dispatch()) answer(task, 7);
  expect(batch.merits).toEqual([merit]);
});
