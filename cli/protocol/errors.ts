/** Users' scripts test these numbers, so each is written out and never changes. 21, 22 and 27 stay reserved. */
const EXIT_CODES = {
  interrupted: 1,
  syntax: 2,
  socket: 23,
  other: 24,
  overflow: 24,
  placeholder: 25,
  authentication: 26,
  timeout: 201,
  notConnected: 208,
  invalidParameter: 209,
  notSupported: 210,
  unknownError: 211,
  streamOutOfSync: 212,
  invalidUid: 213,
  wrongDeviceType: 215,
  wrongResponseLength: 217,
} as const;

export type ErrorKind = keyof typeof EXIT_CODES;

/** A failure with a kind for code to branch on and a one-line message for the user. */
export class TinkerforgeError extends Error {
  override readonly name = "TinkerforgeError";
  constructor(
    readonly kind: ErrorKind,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function kindOf(error: unknown): ErrorKind {
  return error instanceof TinkerforgeError ? error.kind : "other";
}

/** A failure with an exit code that only one command has. */
export class ExitError extends Error {
  constructor(
    readonly exitCode: number,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function exitCodeFor(error: unknown): number {
  return error instanceof ExitError ? error.exitCode : EXIT_CODES[kindOf(error)];
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system error, such as `ENOENT`. */
export function systemCodeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** The same failure with its place in front, such as an argument's name or a line number. */
export function locate(place: string, error: unknown): TinkerforgeError {
  return new TinkerforgeError(kindOf(error), `${place}: ${messageOf(error)}`, { cause: error });
}

/** Runs `action` and puts `place` in front of whatever it throws. */
export function within<T>(place: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw locate(place, error);
  }
}

const MAX_QUOTED_LENGTH = 60;

/** Outside text as it appears in a message: quoted, short and on one line. */
export function quote(text: string): string {
  const shown = text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}...` : text;
  return `'${printable(shown)}'`;
}

/** Spells out control characters, so that text can neither start a new line nor steer a terminal. */
export function printable(text: string): string {
  return text.replace(/[\0-\x1f\x7f-\x9f]/g, hexEscape);
}

export function hexEscape(char: string): string {
  return `\\x${char.charCodeAt(0).toString(16).padStart(2, "0")}`;
}

/** Whether the device or the way to it has failed, so that the same request may work later. */
export function isOutage(error: unknown): boolean {
  return ["timeout", "socket", "notConnected"].includes(kindOf(error));
}

/** A daemon that does not answer the handshake has refused nothing. */
export function isRefusal(error: unknown): boolean {
  return kindOf(error) === "authentication" && kindOf((error as Error).cause) !== "timeout";
}
