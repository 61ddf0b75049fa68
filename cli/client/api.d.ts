// What `tinkerforge-cli` exports. The package ships this file as it is, and each name in it is a promise.
/// <reference lib="es2020" />
/// <reference lib="esnext.disposable" />
import type { Devices } from "../generated/types.js";

/** Opens a connection to a Brick Daemon or an Extension. It fails if that first connection does. */
export function connect(options?: ConnectOptions): Promise<Stack>;

export interface ConnectOptions {
  /** Default: `TINKERFORGE_HOST`, or localhost. */
  readonly host?: string;
  /** Default: `TINKERFORGE_PORT`, or 4223. */
  readonly port?: number;
  /** Default: `TINKERFORGE_SECRET`, or none. */
  readonly secret?: string;
  /** How long a call waits for each response, from when its request is sent. Default: 2500. */
  readonly timeoutMs?: number;
  /** Whether a lost connection is opened again. Default: true. */
  readonly reconnect?: boolean;
  /** Gives up connecting, or closes the stack. */
  readonly signal?: AbortSignal;
  /** Hears of what no call can report: a lost connection, or a set-up that failed when it was repeated. */
  onError?(error: TinkerforgeError): void;
}

export interface Stack extends AsyncDisposable {
  /** The device at a UID, checked to be of this type. `@`, the default, is the only one, and `@a` the one on port a. */
  device<Name extends DeviceName>(name: Name, uid?: string): Promise<Device<Name>>;
  /** The devices that answer within `durationMs`, by default 250. */
  enumerate(options?: { readonly durationMs?: number; readonly signal?: AbortSignal }): Promise<Identity[]>;
  /** Ends all callback loops and fails the calls that still wait. */
  close(): Promise<void>;
}

export type DeviceName = keyof Devices;

export type Device<Name extends DeviceName> = Devices[Name]["functions"] & {
  readonly name: Name;
  readonly uid: string;
  /** Queues a callback from now on, across reconnects. Leaving the loop ends that. It does not switch the callback on. */
  callbacks<Callback extends keyof Devices[Name]["callbacks"]>(
    name: Callback,
    options?: CallbackOptions,
  ): AsyncIterableIterator<Devices[Name]["callbacks"][Callback]> & AsyncDisposable;
  /** Runs `apply` now, and again after every reconnect and restart of the device. Resolves to what ends that. */
  setUp(apply: () => Promise<unknown>): Promise<() => void>;
};

export interface CallOptions {
  readonly signal?: AbortSignal;
  readonly timeoutMs?: number;
  /** With false, a setter that needs no response asks for none, and a refusal goes unseen. */
  readonly expectResponse?: boolean;
}

export interface CallbackOptions {
  /** Ends the loop without an error. */
  readonly signal?: AbortSignal;
  /** How many may wait for the loop. Default: 1,000,000, and fewer of large arrays. */
  readonly maxQueued?: number;
  /** Hears how many a full queue has dropped. Without it, the loop gets those before them, then an `overflow` error. */
  onLoss?(count: number): void;
}

export interface Identity {
  readonly uid: string;
  readonly connectedUid: string;
  readonly position: string;
  readonly hardwareVersion: readonly number[];
  readonly firmwareVersion: readonly number[];
  readonly deviceIdentifier: number;
  /** Undefined for a device that this package does not know. */
  readonly name: DeviceName | undefined;
}

export type ErrorKind =
  | "authentication"
  | "interrupted"
  | "invalidParameter"
  | "invalidUid"
  | "notConnected"
  | "notSupported"
  | "other"
  | "overflow"
  | "placeholder"
  | "socket"
  | "streamOutOfSync"
  | "syntax"
  | "timeout"
  | "unknownError"
  | "wrongDeviceType"
  | "wrongResponseLength";

export class TinkerforgeError extends Error {
  constructor(kind: ErrorKind, message: string, options?: { cause?: unknown });
  readonly kind: ErrorKind;
}
