import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { createSocket } from "node:dgram";
import dns from "node:dns";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { StoreFull } from "../../../cluster/store/store.js";
import { connectToServer } from "../../../cluster/transport/connect.js";
import { NO_LOG } from "../../../cluster/transport/link.js";
import { parseServers } from "../../../cluster/transport/servers.js";
import { hasProgram } from "../../../scripts/debian.js";
import { PATIENTLY } from "../../support/atoll.js";
import { rewritingProxy } from "../../support/rewriting-proxy.js";
import { scratchFolder } from "../../support/scratch.js";
import { ownServer } from "../../support/server.js";
import { slowLink } from "../../support/slow-link.js";

async function open(server: string, more = {}) {
  const link = await connectToServer({ server, ...more }, NO_LOG);
  onTestFinished(link.close);
  return link;
}
const runsOn = async (server, more?) => await (await open(server, more)).repository.store.runs();

async function behind(server: string, bitsPerSecond: number) {
  const proxy = await slowLink(server, bitsPerSecond);
  onTestFinished(proxy.close);
  return { proxy, link: await open(proxy.url) };
}

test("on slow links a large message is sent once, in order, and lets the lease pass, and a large blob is stored", async () => {
  const { url } = await ownServer("");
  const [sender, receiver, client] = await Promise.all([2e6, 2e6, 1e6].map((rate) => behind(url, rate)));
  const large = randomBytes(1_200_000);
  const got = [];
  receiver.link.bus.subscribe("atoll.r.supervisor", (_, bytes) => got.push(Buffer.from(bytes)));
  await receiver.link.repository.store.runs();
  const stored = client.link.repository.store.put("r", "problem", large.subarray(0, 600_000));

  for (let repeat = 0; repeat < 3; repeat++) sender.link.bus.publish("atoll.r.supervisor", large, "saved");
  sender.link.bus.publish("atoll.r.supervisor", Buffer.from("after"));
  for (const [run, { link }] of Object.entries({ a: sender, b: receiver }))
    expect(await link.repository.store.write(run, Buffer.from("lease"), 0)).toBeGreaterThan(0);
  expect(got).toEqual([]);
  await expect.poll(() => got.length, PATIENTLY).toBe(2);
  expect([got[0].equals(large), String(got[1])]).toEqual([true, "after"]);
  expect(sender.proxy.up.bytes).toBeLessThan(1.1 * large.length);

  await stored;
  const back = await (await open(url)).repository.store.get("r", "problem");
  expect(large.subarray(0, 600_000).equals(back)).toBe(true);
});

function certificate(names: string) {
  const folder = scratchFolder();
  const [key, cert] = [join(folder, "key.pem"), join(folder, "cert.pem")];
  const kind = ["-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"];
  const subject = ["-subj", "/CN=test", "-addext", `subjectAltName=${names}`];
  execFileSync("openssl", ["req", ...kind, "-keyout", key, "-out", cert, ...subject], { stdio: "ignore" });
  return { key, cert, config: `cert_file: "${cert}", key_file: "${key}"` };
}

const withOpenSsl = test.runIf(hasProgram("openssl", "version"));

withOpenSsl("the certificate of a server at an IP address is checked against that address", async () => {
  const [right, wrong] = [certificate("IP:127.0.0.1"), certificate("DNS:localhost")];
  expect(await runsOn((await ownServer(`tls { ${right.config} }`)).url, { tlsCa: right.cert })).toEqual([]);
  const { url } = await ownServer(`tls { ${wrong.config} }`);
  await expect(open(url, { tlsCa: wrong.cert })).rejects.toThrow("is for another address");
  expect(await runsOn(url.replace("127.0.0.1", "localhost"), { tlsCa: wrong.cert })).toEqual([]);
});

withOpenSsl("a server that asks for a client's certificate gets it, or the error says so", async () => {
  const [server, client] = [certificate("IP:127.0.0.1"), certificate("DNS:client")];
  const { url } = await ownServer(`tls { ${server.config}, ca_file: "${client.cert}", verify: true }`);
  expect(await runsOn(url, { tlsCa: server.cert, tlsCert: client.cert, tlsKey: client.key })).toEqual([]);
  await expect(open(url, { tlsCa: server.cert })).rejects.toThrow("--tls-cert and --tls-key");
});

withOpenSsl("a server that waits for the client to begin TLS is reached", async () => {
  const { key, cert } = certificate("IP:127.0.0.1");
  const demandTls = (text) => text.replace(/^INFO \{/, 'INFO {"tls_required":true,');
  const tls = { key: readFileSync(key), cert: readFileSync(cert) };
  const url = await rewritingProxy((await ownServer("")).url, demandTls, tls);
  expect(await runsOn(url, { tlsCa: cert })).toEqual([]);
});

test("a lost compare-and-set is known by the code that newer clusters give too", async () => {
  let conflicts = 0;
  const newCode = () => {
    conflicts++;
    return '"err_code":10164';
  };
  const url = await rewritingProxy((await ownServer("")).url, (text) => text.replaceAll('"err_code":10071', newCode));
  const { store } = (await open(url)).repository;
  const first = await store.write("r", Buffer.from("first"), 0);
  await store.write("r", Buffer.from("second"), first);
  expect([await store.write("r", Buffer.from("late"), first), conflicts]).toEqual([undefined, 1]);
});

test("a read that a cluster leaves unanswered, as it does during an election, is sent again", async () => {
  const { url } = await ownServer("");
  await (await open(url)).repository.store.write("r", Buffer.from("first"), 0);
  let answers = 0;
  const electing = (text) =>
    text.includes("stream_msg_get_response") && answers++ === 0 ? "" : text.replace("INFO {", 'INFO {"cluster":"c",');
  const { store } = (await open(await rewritingProxy(url, electing))).repository;
  expect([Buffer.from((await store.read("r")).versions[0]).toString(), answers]).toEqual(["first", 2]);
});

test("localhost is reached with no question to a DNS server, which may be silent", async () => {
  const silent = createSocket("udp4").bind(0, "127.0.0.1");
  await once(silent, "listening");
  let questions = 0;
  silent.on("message", () => questions++);
  const usual = dns.getServers();
  dns.setServers([`127.0.0.1:${silent.address().port}`]);
  onTestFinished(() => {
    dns.setServers(usual);
    silent.close();
  });
  const { url } = await ownServer("");
  expect([await runsOn(url.replace("127.0.0.1", "localhost")), questions]).toEqual([[], 0]);
});

test("a password may hold any character, and a wrong one is named as the cause and never shown", async () => {
  const password = "50%/o,f@f:#";
  const { url } = await ownServer(`authorization { user: ada, password: "${password}" }`);
  for (const spelt of [password, encodeURIComponent(password)])
    expect(await runsOn(url.replace("//", `//ada:${spelt}@`))).toEqual([]);
  const { message } = await open(url.replace("//", "//ada:se/cr%et@")).catch((error) => error);
  expect(message).toBe(`the server at ${url} refused the user or the password: check that it is this server's`);
  expect(() => parseServers("nats://ada:se/cret@host:port")).toThrow('server is "nats://host:port", but');
});

test("an account that demands a size for each stream works, and a full stream drops nothing", async () => {
  const account =
    "jetstream: { max_file: 4MB, max_mem: 1MB, max_bytes_required: true }, users: [{ user: a, password: b }]";
  const { url } = await ownServer(`accounts { A { ${account} } }`);
  const { store } = (await open(url.replace("//", "//a:b@"))).repository;
  await store.put("r", "first", Buffer.from("kept"));
  await store.append("r", Buffer.from("entry"));
  await expect(store.put("r", "second", Buffer.alloc(2_000_000))).rejects.toThrow(StoreFull);
  expect(String(await store.get("r", "first"))).toBe("kept");
});
