import { setTimeout as sleep } from "node:timers/promises";
import type { JetStreamClient, JetStreamManager, MsgRequest, NatsConnection, NatsError, StoredMsg } from "nats";
import { DiscardPolicy } from "nats";
import { messageOf } from "../../src/errors.js";
import { PART_BYTES, SendWindow } from "../send-window.js";
import { GroupCommit } from "./group-commit.js";
import { deleteEach, fetchFrames, JOURNAL, type JournalAccess, publishFrames } from "./journal-stream.js";
import { type JournalChunk, type Store, type StoredRecord, StoreFull, StoreUnavailable } from "./store.js";

const RECORDS = { name: "ATOLL_RECORDS", prefix: "atoll-record" };
const BLOBS = { name: "ATOLL_BLOBS", prefix: "atoll-blob" };
const PATIENCE_MS = 3000;
const RETRY_MS = 250;
const TRIES = 20;
const CLUSTER_TRIES = 4;
/** A journal's messages are small, so that a batch of them takes little memory, and none holds up a heartbeat. */
const JOURNAL_MESSAGE_BYTES = PART_BYTES;

/** Where an account demands a size for each stream, they get these shares of its storage, or else of a gigabyte. */
const SHARES = { [RECORDS.name]: 0.02, [BLOBS.name]: 0.4, [JOURNAL.name]: 0.5 };

// JetStream's API gives these error codes.
const NO_LEADER = 10008;
const NO_STREAM = 10059;
const NO_MESSAGE = 10037;
/** A cluster of servers gives the second of these from 2.11 on. */
const WRONG_REVISION = [10071, 10164];
const SIZE_REQUIRED = 10113;
const NO_ROOM = [10002, 10023, 10047, 10077];
const DISK_FULL = /no space left on device|disk quota exceeded/;

const apiCode = (error: unknown): number => (error as NatsError).api_error?.err_code ?? 0;

/**
 * This store is three JetStream streams. The client's object store is not used because it hashes in JavaScript, on the thread that
 * sends heartbeats, and because it leaves a marker behind for every checkpoint that is deleted.
 */
export class NatsStore implements Store {
  private readonly client: JetStreamClient;
  private manager: Promise<JetStreamManager> | undefined = undefined;
  /** The journals' stream is made by the first append, so runs can be read and removed where it cannot be made. */
  private journalMade: Promise<void> | undefined = undefined;
  private readonly journal: JournalAccess;
  private readonly appends = new GroupCommit(
    (run, bytes) => publishFrames(this.journal, run, bytes, this.partBytes(JOURNAL_MESSAGE_BYTES)),
    () => this.partBytes(JOURNAL_MESSAGE_BYTES),
  );

  constructor(
    private readonly connection: NatsConnection,
    readonly place: string,
    private readonly window = new SendWindow(),
  ) {
    this.client = connection.jetstream({ timeout: PATIENCE_MS });
    this.journal = {
      client: this.client,
      use: (act) => this.use(act),
      get: (request) => this.message(JOURNAL.name, request, [NO_MESSAGE, NO_STREAM]),
      publish: (subject, bytes, headers) =>
        this.use(async (manager) => {
          this.journalMade ??= this.repeatIfUnanswered(() => this.makeStream(manager, JOURNAL, -1));
          await this.journalMade;
          return (await this.client.publish(subject, bytes, { headers })).seq;
        }),
    };
  }

  runs(): Promise<string[]> {
    return this.tokensAfter(RECORDS.name, RECORDS.prefix);
  }

  async read(run: string): Promise<StoredRecord | undefined> {
    const message = await this.last(RECORDS.name, `${RECORDS.prefix}.${run}`);
    return message && { revision: message.seq, versions: [message.data] };
  }

  write(run: string, bytes: Uint8Array, revision: number): Promise<number | undefined> {
    return this.use(() =>
      this.client.publish(`${RECORDS.prefix}.${run}`, bytes, { expect: { lastSubjectSequence: revision } }).then(
        ({ seq }) => seq,
        (error) => (WRONG_REVISION.includes(apiCode(error)) ? undefined : Promise.reject(error)),
      ),
    );
  }

  keys(run: string): Promise<string[]> {
    return this.tokensAfter(BLOBS.name, `${BLOBS.prefix}.${run}`);
  }

  /** A blob is stored in parts, of which the last is named "end". A blob that lacks it was not written whole. */
  async put(run: string, key: string, bytes: Uint8Array): Promise<void> {
    const { window } = this;
    const size = this.partBytes(PART_BYTES);
    const last = Math.max(0, Math.ceil(bytes.length / size) - 1);
    const send = (part: number): Promise<unknown> => {
      const subject = `${BLOBS.prefix}.${run}.${key}.${part === last ? "end" : part}`;
      const data = bytes.subarray(part * size, (part + 1) * size);
      return this.useRepeatably(() => this.client.publish(subject, data, { timeout: window.patienceMs }));
    };
    await window.each(last, send);
    await window.each(1, () => send(last));
  }

  async get(run: string, key: string): Promise<Uint8Array | undefined> {
    const partNamed = (name: string | number): Promise<StoredMsg | undefined> =>
      this.last(BLOBS.name, `${BLOBS.prefix}.${run}.${key}.${name}`);
    let end = await partNamed("end");
    // A server that has just become the leader can answer before it has applied all that its cluster has stored.
    for (let tries = this.connection.info?.cluster ? CLUSTER_TRIES : 0; !end && tries > 0; tries--)
      end = await sleep(RETRY_MS).then(() => partNamed("end"));
    if (!end) return undefined;
    const parts: Uint8Array[] = [];
    const fetchPart = async (part: number): Promise<boolean> => {
      const message = await partNamed(part);
      if (message) parts[part] = message.data;
      return message !== undefined;
    };
    if (await fetchPart(0)) await this.window.each(Number.POSITIVE_INFINITY, (part) => fetchPart(part + 1));
    // A part that is missing leaves a blob that fails its checksum.
    return Buffer.concat([...parts.filter(Boolean), end.data]);
  }

  async drop(run: string, key: string): Promise<void> {
    await this.purge(BLOBS.name, `${BLOBS.prefix}.${run}.${key}.*`);
  }

  append(run: string, bytes: Uint8Array): Promise<number> {
    return this.appends.append(run, bytes);
  }

  readJournal(run: string, from: number): AsyncIterable<JournalChunk> {
    return fetchFrames(this.journal, run, from);
  }

  async dropJournal(run: string): Promise<void> {
    const filter = `${JOURNAL.prefix}.${run}.*`;
    if (!(await this.journal.get({ seq: 1, next_by_subj: filter } as MsgRequest))) return;
    const version = this.connection.info?.version ?? "";
    if (version.localeCompare("2.9.15", "en", { numeric: true }) < 0) await deleteEach(this.journal, filter);
    await this.purge(JOURNAL.name, filter);
  }

  async remove(run: string): Promise<void> {
    await this.dropJournal(run);
    await this.purge(BLOBS.name, `${BLOBS.prefix}.${run}.>`);
    await this.purge(RECORDS.name, `${RECORDS.prefix}.${run}`);
  }

  /** Half of what the server takes leaves room for the headers. */
  private partBytes(most: number): number {
    return Math.min(most, Math.floor((this.connection.info?.max_payload ?? 2 ** 20) / 2));
  }

  private last(stream: string, subject: string): Promise<StoredMsg | undefined> {
    return this.message(stream, { last_by_subj: subject }, [NO_MESSAGE]);
  }

  private message(stream: string, request: MsgRequest, absent: number[]): Promise<StoredMsg | undefined> {
    return this.useRepeatably(({ streams }) =>
      streams
        .getMessage(stream, request)
        .catch((error) => (absent.includes(apiCode(error)) ? undefined : Promise.reject(error))),
    );
  }

  private async tokensAfter(stream: string, prefix: string): Promise<string[]> {
    const { state } = await this.useRepeatably(({ streams }) =>
      streams.info(stream, { subjects_filter: `${prefix}.>` }),
    );
    return [
      ...new Set(Object.keys(state.subjects ?? {}).map((subject) => subject.slice(prefix.length + 1).split(".")[0])),
    ];
  }

  private async purge(stream: string, filter: string): Promise<void> {
    await this.useRepeatably(({ streams }) => streams.purge(stream, { filter }));
  }

  /** This is `use` for a request that does no harm if it is carried out twice. */
  private useRepeatably<T>(act: (manager: JetStreamManager) => Promise<T>): Promise<T> {
    return this.use((manager) => this.repeatIfUnanswered(() => act(manager)));
  }

  /** Servers that are electing a stream's leader leave requests to it unanswered. */
  private async repeatIfUnanswered<T>(request: () => Promise<T>, tries = CLUSTER_TRIES): Promise<T> {
    try {
      return await request();
    } catch (error) {
      if (tries > 1 && this.connection.info?.cluster && (error as NatsError).code === "TIMEOUT")
        return await this.repeatIfUnanswered(request, tries - 1);
      throw error;
    }
  }

  private async use<T>(act: (manager: JetStreamManager) => Promise<T>, tries = TRIES): Promise<T> {
    try {
      this.manager ??= this.prepare();
      return await act(await this.manager);
    } catch (cause) {
      // The server that comes back may have an empty store.
      this.manager = undefined;
      this.journalMade = undefined;
      const { code, api_error: api } = cause as NatsError;
      // A stream that has just been made, or is electing a leader, turns requests away unread.
      if (tries > 1 && ((code === "503" && !api) || apiCode(cause) === NO_LEADER)) {
        await sleep(RETRY_MS);
        return await this.use(act, tries - 1);
      }
      // With a full disk JetStream stops until it is restarted, so not even the run's failure could be stored.
      if (DISK_FULL.test(api?.description ?? "")) {
        const advice = "its disk is full: free some space, and restart the server";
        throw new StoreUnavailable(`the store ${this.place} cannot be used, because ${advice}`, { cause });
      }
      if (NO_ROOM.includes(apiCode(cause))) {
        throw new StoreFull(`the store ${this.place} is full (${api?.description})`, { cause });
      }
      const why =
        api?.description ?? (code === "503" || code === "TIMEOUT" ? "JetStream does not answer" : messageOf(cause));
      throw new StoreUnavailable(`the store ${this.place} cannot be used: ${why}`, { cause });
    }
  }

  private async prepare(): Promise<JetStreamManager> {
    const manager = await this.connection.jetstreamManager({ timeout: PATIENCE_MS, checkAPI: false });
    for (const stream of [RECORDS, BLOBS]) await this.repeatIfUnanswered(() => this.makeStream(manager, stream, 1));
    return manager;
  }

  private async makeStream(
    manager: JetStreamManager,
    { name, prefix }: typeof BLOBS,
    perSubject: number,
  ): Promise<void> {
    const servers = this.connection.info?.connect_urls?.length ?? 1;
    const config = { name, subjects: [`${prefix}.>`], max_msgs_per_subject: perSubject };
    const { streams } = manager;
    const add = (replicas: number): Promise<unknown> =>
      streams.add({ ...config, num_replicas: replicas }).catch(async (error) => {
        if (apiCode(error) !== SIZE_REQUIRED) throw error;
        const { max_storage: storage, storage_max_stream_bytes: most } = (await manager.getAccountInfo()).limits;
        const share = Math.floor((SHARES[name] * (storage > 0 ? storage : 2 ** 30)) / replicas);
        // A full stream must refuse what is new, where by default it would drop what is old.
        const size = { max_bytes: most > 0 ? Math.min(most, share) : share, discard: DiscardPolicy.New };
        return await streams.add({ ...config, ...size, num_replicas: replicas });
      });
    await streams.info(name).catch((error) => {
      if (apiCode(error) !== NO_STREAM) throw error;
      if (!this.connection.info?.cluster) return add(1);
      return add(3).catch((refusal) => (servers >= 3 || !apiCode(refusal) ? Promise.reject(refusal) : add(1)));
    });
  }
}
