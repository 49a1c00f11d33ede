import type { NatsConnection, NatsError, ObjectStore } from "nats";
import { messageOf, RunError } from "../../src/errors.js";
import type { Store } from "../store.js";

const BUCKET = "atoll";

/** JetStream's object store. */
export class NatsStore implements Store {
  private bucket: ObjectStore | undefined = undefined;

  constructor(private readonly connection: NatsConnection) {}

  async put(key: string, bytes: Uint8Array): Promise<void> {
    await this.use("store", key, (bucket) => bucket.putBlob({ name: key }, bytes));
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    return (await this.use("read", key, (bucket) => bucket.getBlob(key))) ?? undefined;
  }

  async has(key: string): Promise<boolean> {
    const info = await this.use("read", key, (bucket) => bucket.info(key));
    return info !== null && !info.deleted;
  }

  async remove(key: string): Promise<void> {
    await this.use("remove", key, (bucket) => bucket.delete(key));
  }

  private async use<T>(verb: string, key: string, act: (bucket: ObjectStore) => Promise<T>): Promise<T> {
    try {
      this.bucket ??= await this.connection.jetstream({ timeout: 20_000 }).views.os(BUCKET);
      return await act(this.bucket);
    } catch (cause) {
      this.bucket = undefined;
      const why = (cause as NatsError).code === "503" ? "JetStream does not answer" : messageOf(cause);
      throw new RunError(`the server could not ${verb} ${key}: ${why}`, { cause });
    }
  }
}
