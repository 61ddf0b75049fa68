import { CallbackSource } from "../connection/callback-source.ts";
import type { Connection } from "../connection/connection.ts";
import { RemoteDevice } from "../connection/remote-device.ts";
import { keepSetUp } from "../connection/set-up.ts";
import { locate, TinkerforgeError } from "../protocol/errors.ts";
import { findOperation, listOperations } from "../protocol/operation.ts";
import type { Device } from "../protocol/table.ts";
import { encodeUid } from "../protocol/uid.ts";
import { unknownName } from "../protocol/unknown-name.ts";
import type { CallbackOptions } from "./api.js";
import { CallbackQueue } from "./callback-queue.ts";
import type { LastingConnection } from "./lasting-connection.ts";
import { methodsOf } from "./methods.ts";
import { checkPositive, unlessAborted } from "./options.ts";
import { resultMaker } from "./values.ts";

const MAX_QUEUED_CALLBACKS = 10_000;
const MAX_QUEUED_ITEMS = 2 ** 22;

export interface Home {
  readonly link: LastingConnection;
  readonly timeoutMs: number;
  onError(error: TinkerforgeError): void;
}

/** The object behind the `Device` type. */
export function createDevice(home: Home, table: Device, uid: number): object {
  const on = (connection: Connection): RemoteDevice =>
    new RemoteDevice(connection, table, uid, { timeoutMs: home.timeoutMs });
  const methods = methodsOf(
    table,
    (operation, inputs, { signal, timeoutMs = home.timeoutMs, expectResponse = true }) => {
      const remote = new RemoteDevice(home.link.require(), table, uid, {
        timeoutMs: checkPositive("timeoutMs", timeoutMs),
        signal,
      });
      return unlessAborted(signal, () => remote.perform(operation, inputs, { expectResponse }));
    },
  );
  return {
    ...methods,
    name: table.name,
    uid: encodeUid(uid),
    callbacks: (name: string, options: CallbackOptions = {}) => queueCallbacks(home, table, on, name, options),
    setUp: (apply: () => Promise<unknown>) => setUp(home, uid, apply),
  };
}

function queueCallbacks(
  home: Home,
  table: Device,
  on: (connection: Connection) => RemoteDevice,
  name: string,
  options: CallbackOptions,
): CallbackQueue<object> {
  const operation = findOperation(table.callbacks, name);
  if (!operation)
    throw unknownName(
      "callback",
      String(name),
      listOperations(table.callbacks).map((each) => each.name),
    );
  const items = operation.outputs.reduce((sum, { length = 1 }) => sum + length, 1);
  const {
    signal,
    onLoss,
    maxQueued = Math.min(MAX_QUEUED_CALLBACKS, Math.max(1000, Math.floor(MAX_QUEUED_ITEMS / items))),
  } = options;
  const end = (): void => queue.end();
  const queue = new CallbackQueue<object>(checkPositive("maxQueued", maxQueued), onLoss, () => {
    signal?.removeEventListener("abort", end);
    leave();
  });
  const makeResult = resultMaker(operation.outputs);
  const sink = {
    record: (values: Parameters<typeof makeResult>[0]) => queue.push(makeResult(values)),
    flush: () => {},
    warn: (message: string) => home.onError(new TinkerforgeError("other", message)),
  };
  const leave = home.link.house({
    attach: (connection) => connection.subscribe(new CallbackSource(on(connection), operation, sink)),
    onEnd: (error) => queue.end(error),
  });
  signal?.addEventListener("abort", end);
  if (signal?.aborted) end();
  return queue;
}

function setUp({ link, onError }: Home, uid: number, apply: () => Promise<unknown>): Promise<() => void> {
  return new Promise((resolve, reject) => {
    let hasWorked = false;
    const onApplied = (): void => {
      hasWorked = true;
      resolve(leave);
    };
    const onFailure = (error: unknown): void => {
      if (hasWorked) return void onError(locate(`the set-up of ${encodeUid(uid)}`, error));
      leave();
      reject(error);
    };
    const leave = link.house({
      attach: (connection) => keepSetUp(connection, uid, { apply: async () => apply(), onApplied, onFailure }),
      onEnd: (error) => reject(error ?? new TinkerforgeError("notConnected", "the stack was closed")),
    });
  });
}
