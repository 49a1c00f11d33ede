import { Command } from "commander";
import type { ServerOptions } from "../cluster/transport/connect.js";
import type { Link } from "../cluster/transport/link.js";
import { addServerFlags } from "./flags.js";

export interface LinkedFlags extends Partial<ServerOptions> {
  json?: boolean;
}

/** An action carries out a command over an open link. `run` is "" for a command that takes no run's name. */
export type LinkedAction<Flags = LinkedFlags> = (link: Link, run: string, flags: Flags) => Promise<void>;

/** Defines a command that acts on stored runs: those on the server, or with no server those of this folder. */
export function linkedCommand<Flags extends LinkedFlags>(
  usage: string,
  description: string,
  load: () => Promise<LinkedAction<Flags>>,
  addOptions: (command: Command) => void = () => {},
): Command {
  const [name, argument] = usage.split(" ");
  const command = new Command(name).description(description).option("--json", "print one JSON value");
  if (argument) command.argument(argument, "the run's name");
  addOptions(command);
  addServerFlags(command);
  const example = `atoll ${name}${argument ? " night-run" : ""}`;
  return command
    .addHelpText("after", `\nExamples:\n  ${example}\n  ${example} --server nats://host:4222 --json`)
    .action(async () => {
      const [{ withLink }, { checkRunName }, act] = await Promise.all([
        import("../cluster/transport/open.js"),
        import("../cluster/client/options.js"),
        load(),
      ]);
      const run = argument ? checkRunName(command.args[0]) : "";
      const flags = command.opts<Flags>();
      await withLink(flags, (link) => act(link, run, flags));
    });
}
