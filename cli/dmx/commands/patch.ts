import { isDeepStrictEqual } from "node:util";
import { parseAddress } from "../../connection/address.ts";
import { findSame, requireTyped } from "../../files/names.ts";
import type { YamlEditor } from "../../files/yaml-editor.ts";
import type { Plain } from "../../files/yaml-splices.ts";
import { type Arguments, option } from "../../grammar/definition.ts";
import { type Entries, printRecords } from "../../output/records.ts";
import { quote, TinkerforgeError, within } from "../../protocol/errors.ts";
import type { Session } from "../../session/session.ts";
import { doubtsOf } from "../look/doubts.ts";
import { findProfile, isProfileFile } from "../profile/find-profile.ts";
import { editRig } from "../rig/edit-rig.ts";
import { findRigPath, RIG_NAME } from "../rig/find-rig.ts";
import { pathFromRig } from "../rig/profile-paths.ts";
import { checkFixtureName, checkPlace, type Fixture, lastAddress, type Rig, type Scene } from "../rig/rig.ts";
import { parseStartAddress } from "../rig/schema.ts";
import { requireRig } from "./context.ts";

export async function addFixture(args: Arguments, session: Session): Promise<void> {
  const [name = "", reference = args.text("profile"), addressText = args.text("address")] = args.operands;
  if (reference === undefined) {
    throw new TinkerforgeError("syntax", "missing the profile; 'tinkerforge dmx profile' lists the built-in ones");
  }
  const wanted = addressText === undefined ? undefined : within("address", () => parseStartAddress(addressText));
  const mode = args.text("mode");
  const path = findRigPath(args.text("rig"), session.host.env) ?? RIG_NAME;
  const added: Fixture[] = [];
  const bricklet = option(args, "uid", parseAddress);
  let isOtherBricklet = false;
  const edit = (editor: YamlEditor, rig: Rig): void => {
    isOtherBricklet = bricklet !== undefined && !isDeepStrictEqual(bricklet, rig.address);
    if (findSame([...rig.fixtures, ...rig.groups], name)) {
      throw new TinkerforgeError("syntax", `${path} already has a fixture or group ${quote(name)}`);
    }
    const profile = findProfile(reference, mode, rig.profiles, ".");
    const fixture = { name, profile, address: wanted ?? Math.max(0, ...rig.fixtures.map(lastAddress)) + 1 };
    within(quote(name), () => {
      checkFixtureName(name);
      checkPlace(fixture, rig.fixtures);
    });
    const entry = new Map<string, Plain>([
      ["profile", isProfileFile(profile.name) ? pathFromRig(path, profile.name) : profile.name],
    ]);
    if (mode !== undefined) entry.set("mode", mode);
    editor.set("fixtures", name.trim(), entry.set("address", fixture.address));
    added.push(fixture);
  };
  await editRig(path, session.host.signal, edit, args.text("uid"));
  if (isOtherBricklet) session.warn(`--uid is recorded only in a new rig; write 'uid: ${args.text("uid")}' in ${path}`);
  for (const doubt of added.flatMap(({ profile }) => doubtsOf(profile, false))) session.warn(`${name}: ${doubt}`);
  printRecords(session, added.map(describe));
}

export async function removeFixture(args: Arguments, session: Session): Promise<void> {
  const { file } = await requireRig(args, session);
  await editRig(file.path, session.host.signal, (editor, rig) => {
    const fixture = requireTyped("fixture", rig.fixtures, args.operands[0] as string);
    const isOwn = ({ isGroup, fixtures }: Scene["parts"][number]): boolean => !isGroup && fixtures[0] === fixture;
    const scenes = rig.scenes.filter(({ parts }) => parts.some(isOwn));
    if (scenes.length > 0 && !args.flag("force")) {
      throw new TinkerforgeError(
        "syntax",
        `${fixture.name} has values in the scenes ${scenes.map(({ name }) => name).join(", ")}; --force removes those too`,
      );
    }
    for (const { name, parts } of scenes) {
      for (const part of parts.filter(isOwn)) editor.delete(["scenes", name, part.key]);
    }
    for (const { name, fixtures } of rig.groups) {
      for (let index = fixtures.length - 1; index >= 0; index--) {
        if (fixtures[index] === fixture) editor.delete(["groups", name, index]);
      }
    }
    editor.delete(["fixtures", fixture.name]);
  });
}

export async function listFixtures(args: Arguments, session: Session): Promise<void> {
  const { fixtures } = await requireRig(args, session);
  printRecords(session, fixtures.toSorted((a, b) => a.address - b.address).map(describe));
}

function describe({ name, profile, address }: Fixture): Entries {
  const mode: Entries = profile.mode === undefined ? [] : [["mode", profile.mode]];
  return [
    ["fixture", name],
    ["profile", profile.name],
    ...mode,
    ["address", address],
    ["slot-count", profile.slots.length],
  ];
}
