import { join } from "node:path";
import { expect, test } from "vitest";
import { parseHosts, readHosts } from "../../../cluster/launch/hosts.js";
import { sshArguments } from "../../../cluster/launch/ssh.js";
import { scratchFolder } from "../../support/scratch.js";

const read = (text: string): string[] =>
  parseHosts(text, "hosts.txt").map(({ label, workers }) => (workers ? `${label} ${workers}` : label));

test.each([
  ["# lab\n\n  a  # slow\n\tb\n", ["a", "b"]],
  ["a, b;c,\n", ["a", "b", "c"]],
  ["a workers=8\nb slots = 4 max_slots=9\nc 2\nd,3\ne Workers: 5", ["a 8", "b 4", "c 2", "d 3", "e 5"]],
  ["a workers=2, b", ["a 2", "b"]],
  ['host,workers\n"a","8"', ["a 8"]],
  ["host,workers,port\na,1.6E+01,22.00\nb,2.00,", ["a:22 16", "b 2"]],
  ["host,workers,memory\n,-,GB\na,2,#N/A", ["a 2"]],
  ["workers,host\n8,a\n,b", ["a 8", "b"]],
  ['sep=;\nRoom;Host name;Notes;Cores\n12;a;"slow; old\nfan";2', ["a 2"]],
  ["Our machines\n\nname\taddress\tuser\tport\nbig\t10.0.0.1\tada\t22", ["ada@10.0.0.1:22"]],
  ["host cores notes\na 4 by the door\n# b 2\nc", ["a 4", "c"]],
  ["server, node\nhost 4", ["server", "node", "host 4"]],
  ["ada@a:2222\nssh://ada@lab.org@b:22/", ["ada@a:2222", "ada@lab.org@b:22"]],
  ["fd00::3\n[fd00::3]\nada@[fd00::4]:22\nfe80::1%eth0", ["fd00::3", "ada@[fd00::4]:22", "fe80::1%eth0"]],
  ["a\nb\nA workers=2\na\na:22", ["a 2", "b", "a:22"]],
  ["\u200ba\u00a0workers=2\n“b”", ["a 2", "b"]],
])("%j is read as typed", (text, hosts) => {
  expect(read(text)).toEqual(hosts);
});

test.each([
  ["a workers=0", "line 1: workers is 0, but must be a whole number from 1"],
  ["\na slots=many", 'line 2: workers is "many"'],
  ["a:70000", "line 1: the port is 70000"],
  ["a workers=2\n\na workers=3", "line 3 gives a 3 workers, but line 1 gives it 2"],
  ["10.0.0.1 lab-1", 'line 1: "lab-1" follows 10.0.0.1'],
  ["workers=2", 'line 1: "workers=2" must come after a host'],
  ["[web]", 'line 1: the host is "[web]"'],
  ["ada:secret@a", /^hosts.txt line 1 seems to hold a password, but ssh must log in with a key$/],
  ["a,2\nhost,workers\nb,2", "line 2 is a header, which must come before the hosts"],
  ["host,wokers\na,2", "did you mean workers?"],
  ["workers;host\n\n2;a\n3;", "line 4 has no host"],
  ["host,workers\na,#DIV/0!", 'line 2: workers is "#DIV/0!"'],
  ["host,workers\na,2\n#REF!,4", 'line 3: the host is "#REF!"'],
  ["host,workers\n,4\na,2", "line 2 has no host"],
  ["host,workers\na,NaN", 'line 2: workers is "NaN"'],
  ["host,workers\na,2\nb,3\nTotal,5", "line 4 looks like a sum"],
  ["# none", "names no host"],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test.each(["-oProxyCommand=x", "-l@a", "ada@-v", "$(x)", "`x`", "a|b", "a&b", "../a", "a'b", "[fe80::1%$(x)]", "%h"])(
  "%s cannot become an option or shell text",
  (text) => expect(() => read(text)).toThrow("line 1: the host is"),
);

test.each([
  'gpus,host,labels\n"0,1",a,big fast',
  "host gpus labels\na 0,1 big,fast",
  "host,workers\na,,gpus=0,1 labels=big,fast",
])("the table %j gives labels and GPUs", (text) =>
  expect(parseHosts(text, "hosts")).toMatchObject([{ gpus: ["0", "1"], labels: ["big", "fast"] }]),
);

test("a host reaches ssh after the last option", () => {
  const [host] = parseHosts("ada@[fd00::4]:2222", "hosts.txt");
  const line = sshArguments(host, { node: "node", timeout: 1, sshOption: ["BatchMode=no"] }).join(" ");
  expect(line).toMatch(/^-T -l ada -p 2222 -o BatchMode=yes .* -- fd00::4 node -e '[^'!\\\n]*'$/);
});

test.each(["utf8", "utf16le"] as const)("a Windows file in %s is read", (encoding) => {
  const folder = scratchFolder({ hosts: Buffer.from("\ufeffa # Büro\r\nb slots=2\r\n", encoding) });
  expect(readHosts(join(folder, "hosts"))).toMatchObject([{ name: "a" }, { name: "b", workers: 2 }]);
});
