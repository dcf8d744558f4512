import { distance } from "fastest-levenshtein";

/** This close to a known name, text is more likely that name misspelt than a name of its own. */
export const TYPO_DISTANCE = 2;

/** Longer input is no typo, and comparing it would only cost time. */
const LONGEST_COMPARED = 300;

interface Ranked {
  candidate: string;
  /** How many characters differ, ignoring case. */
  gap: number;
}

function rank(text: string, candidates: Iterable<string>): Ranked[] {
  const wanted = text.slice(0, LONGEST_COMPARED).toLowerCase();
  const ranked = Array.from(candidates, (candidate) => ({
    candidate,
    gap: distance(wanted, candidate.toLowerCase()),
  }));
  return ranked.sort((a, b) => a.gap - b.gap);
}

/** The candidates most like `text`, best first. */
export function nearest(text: string, candidates: Iterable<string>, count = 1): string[] {
  return rank(text, candidates)
    .slice(0, count)
    .map(({ candidate }) => candidate);
}

export function distanceToNearest(text: string, candidates: Iterable<string>): Ranked {
  return rank(text, candidates)[0] ?? { candidate: "", gap: Number.POSITIVE_INFINITY };
}

/** A sentence to append to an error, or nothing when there is no candidate. */
export function didYouMean(text: string, candidates: Iterable<string>): string {
  const [best] = nearest(text, candidates);
  return best === undefined ? "" : ` Did you mean "${best}"?`;
}
