// A global install links only the manual pages that package.json names one by one. So that a new device stays one
// file, the list is there only while npm packs: this adds it, or with "remove" takes it out again.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

const { man: _, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
const pagesIn = (folder) => readdirSync(folder).map((name) => `${folder}/${name}`);
const step = process.argv[2];
// For a git URL, npm packs a clone of its own after nothing but the prepare script.
const isPacking = ["pack", "publish"].includes(process.env.npm_command) || process.env._PACOTE_NO_PREPARE_;

if (step === "remove" || isPacking) {
  const man = step === "remove" ? undefined : ["man/man1", "man/man5", "man/man7"].flatMap(pagesIn);
  writeFileSync("package.json", `${JSON.stringify({ ...manifest, man }, null, 2)}\n`);
}
