import { type Command, Option } from "commander";
import { checkGrace, SIGTERM_GRACE_SECONDS } from "../cluster/grace.js";
import type { ServerOptions } from "../cluster/transport/connect.js";
import { flagOf } from "../report/text.js";
import { badValue, InputError, show } from "../src/errors.js";
import { DECLARATIONS, type Declaration, OTHER_NAMES } from "../src/settings/declarations.js";

/** Turns a flag's text into the value that it spells. Other text stays text, for the setting's own check to refuse. */
export function parseValue(text: string): unknown {
  if (/^[+-]?(\d[\d_]*\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text.replaceAll("_", ""));
  if (text === "off") return false;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Adds a flag for each setting, or for each of `only`, from the setting's declaration. */
export function addSettingFlags(command: Command, title = "Settings, which decide the result:", only?: string[]): void {
  command.optionsGroup(title);
  for (const [name, { placeholder, help, fallback }] of Object.entries<Declaration>(DECLARATIONS)) {
    if (only && !only.includes(name)) continue;
    const flag = flagOf(name);
    const shown = typeof fallback === "number" || typeof fallback === "string" ? ` (default: ${fallback})` : "";
    const value = placeholder?.startsWith("[") ? placeholder : placeholder && `<${placeholder}>`;
    command.addOption(
      new Option(value ? `${flag} ${value}` : flag, help + shown).argParser((text) =>
        value ? parseValue(text) : true,
      ),
    );
    if (!value || value.startsWith("[")) command.addOption(new Option(`--no-${flag.slice(2)}`).hideHelp());
  }
  for (const [other, name] of Object.entries(OTHER_NAMES)) {
    for (const flag of new Set([`--${other}`, flagOf(other)])) {
      if (command.options.some(({ long }) => long === flag)) continue;
      command.addOption(new Option(`${flag} [value]`).hideHelp()).on(`option:${flag.slice(2)}`, () => {
        throw new InputError(`there is no setting ${flag}; did you mean ${flagOf(name)}?`);
      });
    }
  }
}

export function addPlacementFlags(command: Command): Command {
  return command
    .optionsGroup("Placement, which never changes the result:")
    .option("--workers <n>", "worker threads (default: one a core); with --server, the most to use", parseValue)
    .option("--mode <mode>", "who scores: islands, master-slave, or auto for whichever is quicker (default)")
    .option("--min-nodes <n>", "wait for this many nodes before starting", parseValue)
    .option("--require <label>", "use only the nodes that have this --label; may be repeated", gather)
    .option("--gpus <list>", "with no server, devices such as 0,1: each slot gets one as CUDA_VISIBLE_DEVICES");
}

/** Collects the values of a flag that may be repeated. */
export function gather(text: string, before: string[] = []): string[] {
  return [...before, text];
}

/** `when` says what the wait follows, such as "at SIGTERM". */
export function addGraceFlag(command: Command, when: string, seconds: number): Command {
  const help = `${when}, wait this long for the evaluations in flight`;
  return command.option("--grace <seconds>", help, (text) => checkGrace(parseValue(text)), seconds);
}

export function addHistoryFlags(command: Command): void {
  command
    .optionsGroup("Keeping evaluations:")
    .option(
      "--history <all|off>",
      "keep every evaluation, or none (default: all, unless the fitness takes microseconds)",
    );
  addGraceFlag(command, "at SIGTERM", SIGTERM_GRACE_SECONDS);
}

export function addInputFlags(command: Command): void {
  command
    .optionsGroup("What the problem reads:")
    .option("--data <name=file>", "a data file in place of the problem's own; may be repeated", pairs("--data", "FILE"))
    .option("--param <name=value>", "a value for input.param; may be repeated", pairs("--param", "VALUE"));
}

function pairs(flag: string, what: string): (text: string, before?: Record<string, string>) => Record<string, string> {
  return (text, before = {}) => {
    const at = text.indexOf("=");
    if (at < 1 || (what === "FILE" && at === text.length - 1)) throw badValue(flag, text, `NAME=${what}`);
    const name = text.slice(0, at);
    if (Object.hasOwn(before, name)) throw new InputError(`${flag} names ${show(name)} twice, but must name it once`);
    return { ...before, [name]: text.slice(at + 1) };
  };
}

export function addServerFlags(command: Command): void {
  command
    .optionsGroup("The cluster:")
    .addOption(new Option("--server <url>", "a NATS server, or several with commas between").env("ATOLL_SERVER"))
    .addOption(new Option("--token <token>", "the server's token").env("ATOLL_TOKEN"))
    .option("--creds <file>", "a NATS credentials file")
    .option("--tls-ca <file>", "the authority that signed the server's certificate")
    .option("--tls-cert <file>", "this client's certificate, for a server that asks for one")
    .option("--tls-key <file>", "that certificate's key")
    .hook("preAction", () => {
      const { server } = command.opts<Partial<ServerOptions>>();
      if (server === "" && command.getOptionValueSource("server") === "cli") {
        throw badValue("--server", server, "a URL such as nats://host:4222");
      }
      // The title replaces the arguments in the process list, which hides the secret from other users.
      if (command.getOptionValueSource("token") === "cli" || server?.includes("@"))
        process.title = `atoll ${command.name()}`;
    });
}
