import { hostname } from "node:os";
import { expect, test, vi } from "vitest";
import { resolveAddress, urlOf } from "../../../cluster/broker/address.js";
import { chooseToken, configText } from "../../../cluster/broker/config.js";
import { InputError } from "../../../src/errors.js";

vi.mock("node:dns/promises", () => ({
  lookup: async (name: string) => {
    const known: Record<string, string[]> = { localhost: ["::1", "127.0.0.1"], "127.example": ["192.0.2.7"] };
    if (!known[name]) throw new Error("ENOTFOUND");
    return known[name].map((address) => ({ address, family: address.includes(":") ? 6 : 4 }));
  },
}));

test.each(["127.0.0.1", "127.8.9.1", "::1", "[::1]", "localhost"])(
  "%s is loopback and needs no token",
  async (host) => {
    expect(chooseToken(await resolveAddress(host), undefined)).toBeUndefined();
  },
);

test.each(["0.0.0.0", "::", "192.0.2.7", "127.example"])("%s is never served without a token", async (host) => {
  const address = await resolveAddress(host);
  const token = chooseToken(address, undefined);
  expect(token).toMatch(/^[0-9a-f]{48}$/);
  expect(chooseToken(address, undefined)).not.toBe(token);
  expect(chooseToken(address, "mine")).toBe("mine");
  expect(() => chooseToken(address, "")).toThrow(InputError);
  expect(configText({ ip: address.ip, port: 0, store: "s", token })).toContain(`authorization { token: "${token}" }`);
});

test("a token that the server would take for a hash is refused without being shown", async () => {
  const address = await resolveAddress("127.0.0.1");
  expect(() => chooseToken(address, "$2a$11$secret")).toThrow(/^token starts like a bcrypt hash[^$]*$/);
});

test.each([
  ["0.0.0.0", hostname()],
  ["::", hostname()],
  ["::1", "[::1]"],
  ["[2001:db8::1]", "[2001:db8::1]"],
  ["localhost", "127.0.0.1"],
  ["127.example", "127.example"],
])("the URL for %s is one that a client can dial", async (host, name) => {
  expect(urlOf(await resolveAddress(host), 5000)).toBe(`nats://${name}:5000`);
});

test.each(["", "0", "300.1.1.1", "a b", 'a"', "localhost:5000", "nats://localhost", "unknown.example"])(
  "host %j is bad input",
  (host) => expect(resolveAddress(host)).rejects.toThrow(InputError),
);
