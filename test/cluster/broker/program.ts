// The broker command as a program of its own, ending as the atoll command does.
import { brokerCommand } from "../../../cli/broker.js";
import { InputError, messageOf } from "../../../src/errors.js";

try {
  await brokerCommand().parseAsync();
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = error instanceof InputError ? 2 : 1;
}
