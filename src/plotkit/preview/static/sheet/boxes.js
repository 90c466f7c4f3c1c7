// The geometry of boxes. Each has x, y, width and height, and degrees about its centre.

export const centre = ({ x, y, width, height }) => [x + width / 2, y + height / 2];

function turned([x, y], degrees) {
  const [cos, sin] = [Math.cos(degrees * Math.PI / 180), Math.sin(degrees * Math.PI / 180)];
  return [x * cos - y * sin, x * sin + y * cos];
}

// A point as seen from the box's centre, along its own sides.
function within(box, [x, y]) {
  const [across, down] = centre(box);
  return turned([x - across, y - down], -box.degrees);
}

export function holds(box, point) {
  const [x, y] = within(box, point);
  return Math.abs(x) <= box.width / 2 && Math.abs(y) <= box.height / 2;
}

// `side` is a pair of -1, 0 or 1: which edge or corner.
export function pointOn(box, side) {
  const [across, down] = centre(box);
  const [x, y] = turned([side[0] * box.width / 2, side[1] * box.height / 2], box.degrees);
  return [across + x, down + y];
}

export function bounds(box) {
  const corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]].map((side) => pointOn(box, side));
  return [0, 1].map((axis) => [Math.min, Math.max].map((pick) => pick(...corners.map((xy) => xy[axis]))));
}

// With one edge or corner taken to a point, while the opposite one stays. Given `leads`, the box
// keeps its proportions, and that axis decides its size.
export function resized(box, side, point, least, leads = null) {
  const old = [box.width, box.height];
  const reach = within(box, point);
  let sizes = old.map((size, axis) => (side[axis] ? Math.max(side[axis] * reach[axis] + size / 2, least) : size));
  if (leads !== null) sizes = old.map((size) => size * Math.max(sizes[leads] / old[leads], least / Math.min(...old)));
  const shift = turned(sizes.map((size, axis) => side[axis] * (size - old[axis]) / 2), box.degrees);
  const [x, y] = centre(box).map((middle, axis) => middle + shift[axis] - sizes[axis] / 2);
  return { ...box, x, y, width: sizes[0], height: sizes[1] };
}
