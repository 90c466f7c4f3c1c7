// @ts-check
// Writing a click or a brush stroke as an entry of a layer's `touches`.

import { rounded } from "../dom.js";

/** @typedef {[number, number]} Point In percentages across and down the photo. */
/** @typedef {{verb: string, radius: number, points: Point[]}} Stroke Its radius is a percentage of the photo's width. */

// A recipe takes no more points than this in one stroke.
const MOST_POINTS = 1000;
// A stroke may stray from the hand's path by this share of its radius.
const STRAY = 0.15;

/** @param {Point[]} points */
const writePoints = (points) => points.flat().map((number) => rounded(number)).join(" ");

/** @param {boolean} adds @param {Point} point */
export const writeClick = (adds, point) => `${adds ? "add" : "remove"} ${writePoints([point])}`;

/** @param {Stroke} stroke @param {number} tallness The photo's height over its width. */
export function writeStroke({ verb, radius, points }, tallness) {
  let [kept, stray] = [points, STRAY * radius];
  do {
    kept = simplify(kept, stray, tallness);
    stray *= 2;
  } while (kept.length > MOST_POINTS);
  return `${verb} ${rounded(radius, 2)} ${writePoints(kept)}`;
}

/**
 * Keep only the points that a path needs, by Douglas and Peucker's method.
 * @param {Point[]} points
 * @param {number} stray
 * @param {number} tallness
 * @returns {Point[]}
 */
function simplify(points, stray, tallness) {
  if (points.length < 3) return points;
  const [first, last] = [points[0], points[points.length - 1]];
  const fromFirst = (/** @type {Point} */ [x, y]) => [x - first[0], (y - first[1]) * tallness];
  const [dx, dy] = fromFirst(last);
  const distances = points.map(fromFirst).map(([x, y]) => {
    const along = Math.min(Math.max((x * dx + y * dy) / (dx * dx + dy * dy || 1), 0), 1);
    return Math.hypot(x - along * dx, y - along * dy);
  });
  const furthest = distances.indexOf(Math.max(...distances));
  if (distances[furthest] <= stray) return [first, last];
  return [...simplify(points.slice(0, furthest + 1), stray, tallness), ...simplify(points.slice(furthest), stray, tallness).slice(1)];
}
