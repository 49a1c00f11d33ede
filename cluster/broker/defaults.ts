/** The defaults have a file that imports nothing, so that `--help` can show them without loading the broker. */
export const BROKER_DEFAULTS = { host: "127.0.0.1", port: 4222, store: ".atoll/broker" } as const;
