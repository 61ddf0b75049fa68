import { rehearse } from "../../../dmx/commands/context.ts";
import type { Look } from "../../../dmx/look/look.ts";
import { applyScene } from "../../../dmx/look/scenes.ts";
import type { Rules } from "../../../dmx/look/shutter.ts";
import { fixturesOf, type Rig, type Scene } from "../../../dmx/rig/rig.ts";
import { idOf } from "../describe.ts";
import { QUIET } from "./abilities.ts";
import type { Target } from "./change-queue.ts";
import type { LightCommand } from "./light-command.ts";

export const RECALL: LightCommand = { isOn: true, fadeMs: 0 };

/** A scene of the rig as a scene of Home Assistant. */
export class RigScene implements Target {
  readonly id: string;
  readonly name: string;

  /** Throws for a scene that has a mistake or would strobe. */
  constructor(
    private readonly scene: Scene,
    private readonly rig: Rig,
  ) {
    this.id = idOf("scene", scene.name);
    this.name = scene.name;
    rehearse(fixturesOf(scene), (look) => applyScene(look, scene, rig, QUIET));
  }

  apply(look: Look, _command: LightCommand, rules: Rules): void {
    const checkpoints = fixturesOf(this.scene).map((fixture) => look.light(fixture).checkpoint());
    try {
      applyScene(look, this.scene, this.rig, rules);
    } catch (error) {
      for (const undo of checkpoints) undo();
      throw error;
    }
  }
}
