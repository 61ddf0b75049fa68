import { ExitError, messageOf } from "../protocol/errors.ts";

/** Those that only the MQTT bindings have. */
export const EXIT_CODES = { brokerSettings: 30, initFile: 31, cmdlineFile: 32, topicPrefix: 33 } as const;

/** Runs `action`. Whatever it throws ends the command with the code of `kind`, and names the option. */
export function failAs<T>(kind: keyof typeof EXIT_CODES, option: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new ExitError(EXIT_CODES[kind], `${option}: ${messageOf(cause)}`, { cause });
  }
}
