/** What is too large for a message, or must be there for a node that joins later. */
export interface Store {
  put(key: string, bytes: Uint8Array): Promise<void>;
  get(key: string): Promise<Uint8Array | undefined>;
  has(key: string): Promise<boolean>;
  remove(key: string): Promise<void>;
}

export const shipmentKey = (run: string): string => `${run}/shipment`;

export class MemoryStore implements Store {
  private readonly entries = new Map<string, Uint8Array>();

  async put(key: string, bytes: Uint8Array): Promise<void> {
    this.entries.set(key, bytes);
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    return this.entries.get(key);
  }

  async has(key: string): Promise<boolean> {
    return this.entries.has(key);
  }

  async remove(key: string): Promise<void> {
    this.entries.delete(key);
  }
}
