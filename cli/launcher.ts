#!/usr/bin/env node
// The installed executable. It runs the bundle's files from V8 bytecode that it keeps beside them, as Python does
// in __pycache__: compiling and resolving them anew would be a third of what a `call` adds to Node's own start.
// Where that folder cannot be written, the files are compiled on every run.
import type { Script } from "node:vm";

const builtin = process.getBuiltinModule;
const fs = builtin("node:fs");
const path = builtin("node:path");
const vm = builtin("node:vm");

const ROOT = import.meta.dirname;
// V8 checks only a source's length, so the bundler puts a hash of all sources in place of BUILD_HASH.
const CACHE = `${ROOT}/cache/BUILD_HASH-${process.version}-${process.platform}-${process.arch}`;
const modules = new Map<string, { exports: unknown }>();

function load(file: string): unknown {
  let module = modules.get(file);
  if (module) return module.exports;
  module = { exports: {} };
  modules.set(file, module);
  const folder = path.dirname(file);
  const require = (name: string): unknown => (name[0] === "." ? load(path.join(folder, name)) : builtin(name));
  compile(file).runInThisContext()(module.exports, require, module, file, folder);
  return module.exports;
}

function compile(file: string): Script {
  const source = `(function(exports,require,module,__filename,__dirname){${fs.readFileSync(file, "utf8")}\n})`;
  const cacheFile = `${CACHE}/${file.slice(ROOT.length + 1).replaceAll(path.sep, "-")}.bin`;
  try {
    // V8 ignores bytecode that was made with other flags.
    if (fs.existsSync(cacheFile)) {
      return new vm.Script(source, { filename: file, cachedData: fs.readFileSync(cacheFile) });
    }
    fs.mkdirSync(CACHE, { recursive: true });
    return compileInto(cacheFile, source, file);
  } catch {
    return new vm.Script(source, { filename: file });
  }
}

function compileInto(cacheFile: string, source: string, filename: string): Script {
  const draft = `${cacheFile}.${process.pid}`;
  const fd = fs.openSync(draft, "w");
  const v8 = builtin("node:v8");
  try {
    // Compiling every function now makes the bytecode serve any command, not only this one.
    v8.setFlagsFromString("--no-lazy");
    const script = new vm.Script(source, { filename });
    v8.setFlagsFromString("--lazy");
    fs.writeFileSync(fd, script.createCachedData());
    // V8 trusts bytecode, so a power cut must not leave half of it under the real name.
    fs.fsyncSync(fd);
    fs.renameSync(draft, cacheFile);
    return script;
  } finally {
    fs.closeSync(fd);
    fs.rmSync(draft, { force: true });
  }
}

load(path.join(ROOT, "lib", "main.cjs"));
