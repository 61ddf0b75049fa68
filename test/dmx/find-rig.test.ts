import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { findRigPath } from "../../cli/dmx/rig/find-rig.ts";
import { scratchFolder } from "../support/cli.ts";

function saveRig(config) {
  const folder = join(config, "tinkerforge");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "rig.yaml"), "");
  return join(folder, "rig.yaml");
}

test("the rig is that of --rig, of TINKERFORGE_RIG, of XDG_CONFIG_HOME or of the home folder, in that order", () => {
  const HOME = scratchFolder();
  const XDG_CONFIG_HOME = scratchFolder();
  expect(findRigPath(undefined, { HOME })).toBeUndefined();
  const atHome = saveRig(join(HOME, ".config"));
  const configured = saveRig(XDG_CONFIG_HOME);
  expect(findRigPath(undefined, { HOME, XDG_CONFIG_HOME: "", TINKERFORGE_RIG: "" })).toBe(atHome);
  expect(findRigPath(undefined, { HOME, XDG_CONFIG_HOME })).toBe(configured);
  expect(findRigPath(undefined, { HOME, TINKERFORGE_RIG: "a.yaml" })).toBe("a.yaml");
  expect(findRigPath("b.yaml", { HOME, TINKERFORGE_RIG: "a.yaml" })).toBe("b.yaml");
});
