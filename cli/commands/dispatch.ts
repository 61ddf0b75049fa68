import { CallbackSource } from "../connection/callback-source.ts";
import { DEFAULT_TIMEOUT_MS } from "../connection/deadline.ts";
import { untilAborted } from "../connection/pause.ts";
import { RemoteDevice } from "../connection/remote-device.ts";
import { quote, TinkerforgeError } from "../protocol/errors.ts";
import { decodeUid } from "../protocol/uid.ts";
import { DISPATCH } from "../shell/options.ts";
import { isDryRun, type Session } from "../shell/session.ts";
import type { WordReader } from "../shell/word-reader.ts";
import { readTarget } from "./target.ts";
import { FOREVER, Watcher } from "./watch.ts";

export async function dispatch(reader: WordReader, session: Session): Promise<void> {
  const target = await readTarget(DISPATCH, reader, session);
  if (!target) return;
  const { device, operation, given, words } = target;
  if (words[0] !== undefined)
    throw new TinkerforgeError("syntax", `unexpected argument ${quote(words[0])}; a callback takes none`);
  const watcher = await Watcher.prepare(session, operation.outputs, given, FOREVER);
  const uid = decodeUid(target.uid);
  if (isDryRun(session)) return untilAborted(session.host.signal);

  await watcher.run((connection, sink) => {
    const remote = new RemoteDevice(connection, device, uid, { timeoutMs: DEFAULT_TIMEOUT_MS });
    return new CallbackSource(remote, operation, sink);
  });
}
