import { findSame, requireTyped } from "../../files/names.ts";
import type { Arguments } from "../../grammar/definition.ts";
import { type Entries, printRecords } from "../../output/records.ts";
import { quote, TinkerforgeError } from "../../protocol/errors.ts";
import type { Session } from "../../session/session.ts";
import { Look } from "../look/look.ts";
import { applyScene } from "../look/scenes.ts";
import { ALL, type Fixture, fixturesOf, type Rig, type Scene, selectFixtures } from "../rig/rig.ts";
import { fadeOf, onStage, readLevels, requireRig, rulesOf, transition } from "./context.ts";

export async function saveScene(args: Arguments, session: Session): Promise<void> {
  const [name = "", ...names] = args.operands;
  if (name.trim() === "") throw new TinkerforgeError("syntax", "a scene needs a name");
  const rig = await requireRig(args, session);
  const fixtures = selectFixtures(rig, names.length > 0 ? names : [ALL]);
  await onStage(args, session, rig, async (stage) => {
    const look = new Look(await readLevels(stage, session));
    const parts = new Map(fixtures.map((fixture) => [fixture.name, new Map(look.light(fixture).values)]));
    const { editRig } = await import("../rig/edit-rig.ts");
    await editRig(rig.file.path, session.host.signal, (editor) => editor.set("scenes", name.trim(), parts));
    const old = findSame(rig.scenes, name);
    const dropped = fixturesIfSound(old).filter((fixture) => !fixtures.includes(fixture));
    const loss = dropped.length > 0 ? `, which no longer sets ${dropped.map((each) => each.name).join(", ")}` : "";
    if (old) session.warn(`replaced the scene ${quote(name)}${loss}`);
  });
}

function fixturesIfSound(scene: Scene | undefined): Fixture[] {
  try {
    return scene ? fixturesOf(scene) : [];
  } catch {
    // Saving over a faulty scene is a way to mend it.
    return [];
  }
}

export async function recallScene(args: Arguments, session: Session): Promise<void> {
  const fadeMs = fadeOf(args);
  const rules = rulesOf(args, session);
  const rig = await requireRig(args, session);
  const scene = requireScene(rig, args);
  await onStage(args, session, rig, (stage) =>
    stage.change((look) => applyScene(look, scene, rig, rules), transition(fadeMs, session)),
  );
}

export async function listScenes(args: Arguments, session: Session): Promise<void> {
  const { scenes, sequences } = await requireRig(args, session);
  printRecords(session, [
    ...scenes.map(({ name }): Entries => [["scene", name]]),
    ...sequences.map(({ name }): Entries => [["sequence", name]]),
  ]);
}

export async function deleteScene(args: Arguments, session: Session): Promise<void> {
  const { file } = await requireRig(args, session);
  const { editRig } = await import("../rig/edit-rig.ts");
  await editRig(file.path, session.host.signal, (editor, rig) => {
    const scene = requireScene(rig, args);
    const user = rig.sequences.find(({ steps }) => steps.some((step) => step.scene === scene));
    if (user) {
      throw new TinkerforgeError(
        "syntax",
        `the sequence ${quote(user.name)} plays this scene; take it out of that first`,
      );
    }
    editor.delete(["scenes", scene.name]);
  });
}

function requireScene({ scenes }: Rig, { operands: [name = ""] }: Arguments): Scene {
  return requireTyped("scene", scenes, name, "'tinkerforge dmx scene list' lists them");
}
