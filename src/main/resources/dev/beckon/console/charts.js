// Line charts and the map, on canvases, so that 10,000 robots cost one element.

const colour = name => getComputedStyle(document.body).getPropertyValue(`--${name}`);
const short = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 }).format;

function prepare(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext('2d');
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = '11px system-ui, sans-serif';
  return { pen, width, height };
}

function range(values) {
  return values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
}

const scale = ([low, high], from, to) => value => from + (to - from) * (high > low ? (value - low) / (high - low) : 0.5);

function dot(pen, x, y, radius) {
  pen.moveTo(x + radius, y);
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

/** Draws series of {points: [[x, y]], colour, dashed?, dots?}, labels at both ends, and a ring. */
export function lines(canvas, series, [first, last], ring) {
  const { pen, width, height } = prepare(canvas);
  const points = series.flatMap(line => line.points);
  const [low, high] = range([0, 1, ...points.map(point => point[1])]);
  const x = scale(range(points.map(point => point[0])), 44, width - 10);
  const y = scale([low, high], height - 22, 10);
  pen.fillStyle = colour('dim');
  pen.strokeStyle = colour('line');
  pen.textAlign = 'right';
  for (const level of [0, high / 2, high]) {
    pen.fillText(short(level), 32, y(level) + 4);
    pen.strokeRect(38, y(level), width - 38, 0.01);
  }
  pen.fillText(last, width, height - 3);
  pen.textAlign = 'left';
  pen.fillText(first, 38, height - 3);
  for (const line of series) {
    pen.strokeStyle = pen.fillStyle = colour(line.colour);
    pen.lineWidth = line.dashed ? 1 : 2;
    pen.lineJoin = 'round';
    pen.setLineDash(line.dashed ? [4, 3] : []);
    pen.beginPath();
    line.points.forEach(point => pen.lineTo(x(point[0]), y(point[1])));
    pen.stroke();
    pen.beginPath();
    if (line.dots) line.points.forEach(point => dot(pen, x(point[0]), y(point[1]), 3));
    pen.fill();
  }
  if (ring) circle(pen, x(ring[0]), y(ring[1]));
}

function circle(pen, x, y) {
  pen.setLineDash([]);
  pen.lineWidth = 2;
  pen.strokeStyle = colour('text');
  pen.beginPath();
  dot(pen, x, y, 8);
  pen.stroke();
}

/** Draws rows of [robot, x, y, kind] to one scale. Returns a way to find the robot near a click. */
export function map(canvas, robots, chosen) {
  const { pen, width, height } = prepare(canvas);
  // The frame only grows, so that the map does not jump as robots move.
  const frame = canvas.frame = [1, 2].map(axis => range([...(canvas.frame?.[axis - 1] ?? []), ...robots.map(row => row[axis])]));
  const [[left, right], [bottom, top]] = frame;
  const zoom = Math.min((width - 24) / (right - left || 1), (height - 24) / (top - bottom || 1));
  const place = row => [width / 2 + zoom * (row[1] - (left + right) / 2), height / 2 - zoom * (row[2] - (bottom + top) / 2)];
  const size = robots.length > 500 ? 1.2 : 4;
  for (const kind of ['normal', 'silent', 'helped', 'fault']) {
    pen.fillStyle = colour(kind);
    for (const [x, y] of robots.filter(row => row[3] === kind).map(place)) {
      pen.beginPath();
      if (kind === 'fault') pen.rect(x - size - 1, y - size - 1, 2 * size + 2, 2 * size + 2);
      else dot(pen, x, y, kind === 'normal' ? size : size + 1);
      pen.fill();
    }
  }
  robots.filter(row => row[0] === chosen).forEach(row => circle(pen, ...place(row)));
  return click => {
    const distance = row => Math.hypot(place(row)[0] - click.offsetX, place(row)[1] - click.offsetY);
    return robots.filter(row => distance(row) < 14).sort((a, b) => distance(a) - distance(b))[0]?.[0];
  };
}
