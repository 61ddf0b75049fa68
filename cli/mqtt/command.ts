import { VERSION } from "../generated/index.ts";
import type { Definition } from "../grammar/definition.ts";
import type { Session } from "../session/session.ts";
import { resolveDiscoveryOptions } from "./discovery/options.ts";
import { NO_INIT_FILE, readInitFile } from "./init-file.ts";
import { createLog } from "./log.ts";
import { readOptions, resolveBridgeSettings } from "./settings.ts";

/** Runs the bridge until it is stopped, which is its regular end. */
export async function mqtt(words: readonly string[], base: Session, definition: Definition): Promise<number> {
  const { host } = base;
  const given = readOptions(words, base.warn);
  if (given.has("help")) (await import("../grammar/help/definition-page.ts")).printDefinitionHelp(host, [definition]);
  else if (given.has("version")) host.stdout.write(`tinkerforge_mqtt ${VERSION}\n`);
  else {
    const settings = resolveBridgeSettings(given, base);
    const discovery = resolveDiscoveryOptions(given);
    const log = createLog(host.stderr, given.has("debug"));
    const initPath = given.get("init-file");
    const init = initPath === undefined ? NO_INIT_FILE : readInitFile(initPath, settings.prefix, log);
    const session = { ...base, settings: { ...base.settings, ...settings.daemon }, warn: log.warn };
    const bridge = new (await import("./bridge.ts")).Bridge(settings, session, log);
    if (discovery) await (await import("./discovery/discovery.ts")).startDiscovery(bridge.context, discovery);
    await bridge.run(init);
  }
  return 0;
}
