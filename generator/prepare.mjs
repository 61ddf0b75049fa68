// npm runs this before the build, possibly with nothing installed, so it is plain JavaScript.
//
// For `npm install -g git+...`, npm clones the project and runs `npm install` there to get the build tools. That inner
// run inherits --global, so it installs no tools, and it links the short-lived clone into the global folder, where
// the outer run would then unpack the package. The link also replaces the optional packages that the outer run has
// already put there, and npm drops them without a word when it misses them. This undoes all three.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, lstatSync, mkdirSync, readFileSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";

const { env } = process;
const isGlobal = env.npm_config_global === "true" || env.npm_config_location === "global";

if (isGlobal && !existsSync("node_modules")) {
  const options = ["--global=false", "--location=project", "--prefix=.", "--include=dev", "--ignore-scripts"];
  execFileSync(process.execPath, [env.npm_execpath, "ci", ...options], { stdio: ["ignore", 2, 2] });
}

if (isGlobal && env._PACOTE_NO_PREPARE_) {
  const installed = join(env.npm_config_global_prefix, "lib", "node_modules", env.npm_package_name);
  if (lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink() && realpathSync(installed) === process.cwd()) {
    unlinkSync(installed);
    mkdirSync(installed);
    const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
    const needed = Object.keys(packages).filter((path) => !packages[path].dev && existsSync(path));
    for (const path of needed) cpSync(path, join(installed, path), { recursive: true });
  }
}
