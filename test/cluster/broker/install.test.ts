import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { installFromApt } from "../../../cluster/broker/apt.js";
import { installAdvice, installServer } from "../../../cluster/broker/install.js";
import { cachedServerPath, locateServer, versionOf } from "../../../cluster/broker/locate.js";
import { InputError } from "../../../src/errors.js";
import { scratchFolder } from "../../support/scratch.js";
import { fakeServer, writeScript } from "./fake-server.js";

const systemHasOne = existsSync("/usr/sbin/nats-server");
let bin: string;

beforeEach(() => {
  bin = scratchFolder();
  vi.stubEnv("PATH", bin);
  vi.stubEnv("XDG_CACHE_HOME", scratchFolder());
  vi.stubEnv("ATOLL_NATS_SERVER", "");
});
afterEach(() => vi.unstubAllEnvs());

describe("locating", () => {
  test("ATOLL_NATS_SERVER comes before PATH, and PATH before the cache", async () => {
    fakeServer("", cachedServerPath());
    const onPath = fakeServer("", join(bin, "nats-server"));
    expect(await locateServer()).toBe(onPath);
    const named = fakeServer();
    vi.stubEnv("ATOLL_NATS_SERVER", named);
    expect(await locateServer()).toBe(named);
  });

  test("a wrong ATOLL_NATS_SERVER is an error even when there is another", async () => {
    fakeServer("", join(bin, "nats-server"));
    for (const wrong of [join(bin, "missing"), bin, writeScript(join(bin, "other"), "echo hello")]) {
      vi.stubEnv("ATOLL_NATS_SERVER", wrong);
      await expect(locateServer()).rejects.toThrow(InputError);
      await expect(installServer()).rejects.toThrow(/^ATOLL_NATS_SERVER is/);
    }
  });

  test.skipIf(systemHasOne)("the cache is the last place, and without it the error says to install", async () => {
    const cached = fakeServer("", cachedServerPath());
    expect(await locateServer()).toBe(cached);
    rmSync(cached);
    await expect(locateServer()).rejects.toThrow("atoll broker --install");
  });

  test("a relative XDG_CACHE_HOME gives way to the home folder", () => {
    vi.stubEnv("XDG_CACHE_HOME", "cache");
    vi.stubEnv("HOME", bin);
    expect(cachedServerPath()).toContain(join(bin, ".cache", "atoll"));
  });
});

describe("installing", () => {
  const install = (): Promise<void> => installFromApt(cachedServerPath(), () => {});
  const cached = (): string[] => readdirSync(dirname(cachedServerPath()));

  /** Stands in for apt, with a "package" that is the program itself. `guard` may fail a call. */
  function fakeApt(program: string, guard = ""): void {
    const download = `case "$*" in *download*) /bin/cp "${program}" nats-server.deb; esac`;
    writeScript(join(bin, "apt-get"), `echo "$*" >> "${bin}/calls"\n${guard}\n${download}`);
    writeScript(join(bin, "dpkg-deb"), '/bin/mkdir -p "$3/usr/sbin" && /bin/cp "$2" "$3/usr/sbin/nats-server"');
  }

  test("nothing is installed when there is a server already", async () => {
    const path = fakeServer("", join(bin, "nats-server"));
    expect(await installServer()).toEqual({ path, installed: false });
    expect(existsSync(cachedServerPath())).toBe(false);
  });

  test("installs that run at once leave one program and nothing else", async () => {
    fakeApt(fakeServer());
    await Promise.all([install(), install(), install()]);
    expect(cached()).toEqual(["nats-server"]);
    expect(await versionOf(cachedServerPath())).toBe("2.9.10");
  });

  test("stale lists are replaced by private ones, even when one source is broken", async () => {
    fakeApt(fakeServer(), 'case "$*" in *Dir::State::Lists=*download*) ;; *) exit 100; esac');
    await install();
    expect(readFileSync(join(bin, "calls"), "utf8")).toMatch(/Dir::State::Lists=.* update$/m);
    expect(cached()).toEqual(["nats-server"]);
  });

  test("a failed download gives apt's reason and leaves nothing", async () => {
    fakeApt(fakeServer(), 'echo "E: Unable to locate package nats-server" >&2; exit 100');
    await expect(install()).rejects.toThrow("apt-get: Unable to locate package nats-server");
    expect(cached()).toEqual([]);
  });

  test("a program that does not run is not installed", async () => {
    fakeApt(writeScript(join(bin, "broken"), "exit 1"));
    await expect(install()).rejects.toThrow("no nats-server that runs here");
    expect(cached()).toEqual([]);
  });

  test.each([
    [["darwin"], "brew install nats-server"],
    [["win32"], "winget install NATSAuthors.NATSServer"],
    [["nobara", "fedora"], "dnf install nats-server"],
    [["manjaro", "arch"], "yay -S nats-server"],
    [["alpine"], "apk add nats-server"],
    [["aix"], "releases"],
  ])("on %j the advice is %s", (names, command) => {
    expect(installAdvice(names)).toContain(command);
  });
});
