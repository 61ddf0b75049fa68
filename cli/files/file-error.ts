import { messageOf, systemCodeOf, TinkerforgeError } from "../protocol/errors.ts";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of the path is no folder",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
};

export function fileError(action: "read" | "write", path: string, cause: unknown): TinkerforgeError {
  const reason = REASONS[systemCodeOf(cause) ?? ""] ?? messageOf(cause);
  return new TinkerforgeError("other", `cannot ${action} ${path}: ${reason}`, { cause });
}
