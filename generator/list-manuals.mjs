// A global install links only the manual pages that package.json names one by one. So that a new device stays one
// file, the list is there only while npm packs: this adds it, or with "remove" takes it out again.
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const { env } = process;
const { man: _, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
const save = (man) => writeFileSync("package.json", `${JSON.stringify({ ...manifest, man }, null, 2)}\n`);
const listPages = () =>
  ["man/man1", "man/man5", "man/man7"].flatMap((folder) => readdirSync(folder).map((name) => `${folder}/${name}`));
const isGitInstall = env._PACOTE_NO_PREPARE_ !== undefined;

if (process.argv[2] === "remove") save(undefined);
else if (isGitInstall || ["pack", "publish"].includes(env.npm_command)) save(listPages());

// For a git URL, npm links from the committed package.json, so the links are made here. It removes them by the list.
if (isGitInstall && (env.npm_config_global === "true" || env.npm_config_location === "global")) {
  for (const page of listPages()) {
    const link = join(env.npm_config_global_prefix, "share", page);
    mkdirSync(dirname(link), { recursive: true });
    rmSync(link, { force: true });
    symlinkSync(join("../../../lib/node_modules", manifest.name, page), link);
  }
}
