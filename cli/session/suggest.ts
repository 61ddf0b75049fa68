import { distance } from "fastest-levenshtein";

const MAX_SUGGESTIONS = 3;
const MAX_WORD_LENGTH = 100;

/** The names most like `word`, best first: those a few typos away, then those that contain it. */
export function nearestNames(word: string, names: Iterable<string>): string[] {
  const wanted = word.slice(0, MAX_WORD_LENGTH).toLowerCase().replaceAll("_", "-");
  const allowed = Math.max(2, Math.floor(wanted.length / 3));
  const scored = [...names].map((name) => {
    const typos = distance(wanted, name.toLowerCase());
    const contains = wanted.length > 2 && name.toLowerCase().includes(wanted);
    return { name, typos, score: contains ? Math.min(typos, 1.5) : typos };
  });
  const near = scored.filter(({ score }) => score <= allowed).sort((a, b) => a.score - b.score || a.typos - b.typos);
  const best = near[0]?.score ?? 0;
  return near
    .filter(({ score }) => score <= best * 2)
    .slice(0, MAX_SUGGESTIONS)
    .map(({ name }) => name);
}
