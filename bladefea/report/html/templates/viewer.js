// The blade in the page. It is drawn pixel by pixel with a depth buffer, so it needs no WebGL, and it prints.
(() => {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const scene = JSON.parse(byId("scene").textContent);
  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const unpack = ({ low, step, data }) => Float64Array.from(new Uint16Array(bytes(data).buffer), (n) => low + n * step);
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const pageColour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  const channels = (hex) => [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16));

  const INK = pageColour("ink");
  const PAPER = pageColour("paper");
  const ROOT_COLOUR = channels(pageColour("faint"));
  const SHADE = 0.3; // There is little shade, so that a colour can still be read against the bar.
  const EDGE_ON = 0.3; // Below this cosine between the face and the screen, neither side is named.
  const SPOT_DEPTH = 0.008; // A spot is hidden if it lies this share of the blade's size behind the surface.
  const PIXELS_PER_RADIAN = 150;
  const RADIANS_PER_KEY = 0.15;
  const LEAST_ZOOM = 0.5;
  const MOST_ZOOM = 20;

  const points = scene.points.map(unpack);
  const radius = unpack(scene.r_R);
  const station = unpack(scene.x_c);
  const partEnds = Object.fromEntries(scene.parts);
  const corners = new (scene.index_bytes === 2 ? Uint16Array : Uint32Array)(bytes(scene.triangles).buffer);
  const count = radius.length;
  const centre = scene.points.map(({ low, step }) => low + (65535 * step) / 2);
  const point = (i) => points.map((axis, k) => axis[i] - centre[k]);
  const reach = radius.reduce((most, _, i) => Math.max(most, Math.hypot(...point(i))), 0);
  const normals = pointNormals();

  const canvas = byId("blade");
  const { width, height } = canvas;
  const context = canvas.getContext("2d");
  const image = context.createImageData(width, height);
  context.fillStyle = PAPER;
  context.fillRect(0, 0, width, height);
  const blank = context.getImageData(0, 0, width, height).data;
  const depth = new Float32Array(width * height);
  const seen = new Int32Array(width * height); // where each pixel's triangle starts in `corners`, or -1
  const [xs, ys, zs, light] = [0, 1, 2, 3].map(() => new Float64Array(count));

  let axes, zoom, pan; // axes: right, up and toward the eye
  let field, values, shares, colours;
  let waiting = false;

  function pointNormals() {
    const sums = Array.from({ length: count }, () => [0, 0, 0]);
    // Only the face and the back count, since the rim and the root would tilt the normals along their edges.
    const sidesEnd = 3 * partEnds.back;
    for (let t = 0; t < sidesEnd; t += 3) {
      const [a, b, c] = [0, 1, 2].map((k) => point(corners[t + k]));
      const [u, v] = [b, c].map((end) => end.map((value, k) => value - a[k]));
      const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
      for (let k = 0; k < 9; k++) sums[corners[t + Math.floor(k / 3)]][k % 3] += normal[k % 3];
    }
    return sums.map((sum) => sum.map((value) => value / (Math.hypot(...sum) || 1)));
  }

  function project() {
    const scale = (zoom * 0.48 * height) / reach;
    for (let i = 0; i < count; i++) {
      const p = point(i);
      xs[i] = width / 2 + pan[0] + scale * dot(p, axes[0]);
      ys[i] = height / 2 + pan[1] - scale * dot(p, axes[1]);
      zs[i] = dot(p, axes[2]);
      light[i] = 1 - SHADE + SHADE * Math.abs(dot(normals[i], axes[2]));
    }
  }

  // Twice the area of the point (x, y) with the corners a and b; positive if they turn as an outward face does.
  const area = (x, y, a, b) => (xs[b] - x) * (ys[a] - y) - (xs[a] - x) * (ys[b] - y);

  function fill(t) {
    const a = corners[t], b = corners[t + 1], c = corners[t + 2];
    const whole = area(xs[a], ys[a], b, c);
    if (!(whole > 0)) return;
    const left = Math.max(Math.ceil(Math.min(xs[a], xs[b], xs[c])), 0);
    const right = Math.min(Math.max(xs[a], xs[b], xs[c]), width - 1);
    const bottom = Math.min(Math.max(ys[a], ys[b], ys[c]), height - 1);
    const isRoot = t >= 3 * partEnds.rim;
    const pixels = image.data;
    for (let y = Math.max(Math.ceil(Math.min(ys[a], ys[b], ys[c])), 0); y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const u = area(x, y, b, c) / whole, v = area(x, y, c, a) / whole, w = 1 - u - v;
        if (u < -1e-9 || v < -1e-9 || w < -1e-9) continue;
        const pixel = y * width + x, z = u * zs[a] + v * zs[b] + w * zs[c];
        if (z <= depth[pixel]) continue;
        depth[pixel] = z;
        seen[pixel] = t;
        const share = u * shares[a] + v * shares[b] + w * shares[c];
        const colour = 3 * Math.round(255 * Math.min(Math.max(share, 0), 1));
        const shade = u * light[a] + v * light[b] + w * light[c];
        for (let k = 0; k < 3; k++) pixels[4 * pixel + k] = isRoot ? ROOT_COLOUR[k] : shade * colours[colour + k];
      }
    }
  }

  function write(text, x, y, align) {
    Object.assign(context, { font: "20px sans-serif", textAlign: align, lineWidth: 4, lineJoin: "round" });
    Object.assign(context, { strokeStyle: PAPER, fillStyle: INK });
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }

  function annotate() {
    const facing = dot(axes[2], scene.views.face[2]);
    if (Math.abs(facing) > EDGE_ON) write(facing > 0 ? "Face" : "Back", width - 16, 32, "right");
    const { leading_point: leading, trailing_point: trailing } = scene;
    if (leading !== null && trailing !== null && Math.abs(xs[leading] - xs[trailing]) > 60) {
      const way = Math.sign(xs[leading] - xs[trailing]);
      write("leading edge", xs[leading] + 14 * way, ys[leading], way > 0 ? "left" : "right");
    }
    if (!field.spot) return;
    const i = field.spot.point;
    const hidden = depth[Math.round(ys[i]) * width + Math.round(xs[i])] > zs[i] + SPOT_DEPTH * reach;
    context.setLineDash(hidden ? [4, 5] : []);
    for (const [strokeStyle, lineWidth] of [[PAPER, 5], [INK, 2]]) {
      Object.assign(context, { strokeStyle, lineWidth }).beginPath();
      context.arc(xs[i], ys[i], 11, 0, 2 * Math.PI);
      context.stroke();
    }
    context.setLineDash([]);
  }

  function draw() {
    waiting = false;
    project();
    image.data.set(blank);
    depth.fill(-Infinity);
    seen.fill(-1);
    for (let t = 0; t < corners.length; t += 3) fill(t);
    context.putImageData(image, 0, 0);
    annotate();
  }

  function drawSoon() {
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  }

  function look(side) {
    axes = scene.views[side].slice();
    zoom = 1;
    pan = [0, 0];
  }

  function turn(right, down) {
    for (const [k, angle] of [[0, right], [1, -down]]) {
      const along = axes[k];
      const toward = axes[2];
      const cos = Math.cos(angle);
      const sin = Math.sin(angle);
      axes[k] = along.map((value, i) => cos * value + sin * toward[i]);
      axes[2] = toward.map((value, i) => cos * value - sin * along[i]);
    }
    drawSoon();
  }

  function choose() {
    field = scene.fields[byId("field").value];
    values = unpack(field.values); // logarithms, on a logarithmic scale
    const [low, high] = [field.low, field.high].map((end) => (field.log ? Math.log(end) : end));
    shares = values.map((value) => (value - low) / (high - low));
    colours = bytes(scene.colour_maps[field.colour_map]);
    const bar = new ImageData(256, 1);
    for (let i = 0; i < 256; i++) bar.data.set([...colours.subarray(3 * i, 3 * i + 3), 255], 4 * i);
    byId("colours").getContext("2d").putImageData(bar, 0, 0);
    const ticks = field.ticks.map(([share, text]) => {
      const tick = Object.assign(document.createElement("span"), { textContent: text });
      tick.style.left = `${100 * share}%`;
      return tick;
    });
    byId("ticks").replaceChildren(...ticks);
    byId("scale-label").textContent = field.label;
    byId("spot").textContent = field.spot
      ? `The ring marks the worst spot: ${field.spot.text}. It is dashed where the spot is on the far side.`
      : "";
    byId("probe").textContent = "";
  }

  function probe(event) {
    const scale = width / canvas.clientWidth;
    const x = Math.floor(event.offsetX * scale);
    const y = Math.floor(event.offsetY * scale);
    const t = x >= 0 && x < width ? seen[y * width + x] : -1;
    const part = t >= 0 && scene.parts.find(([, end]) => t < 3 * end)[0];
    if (!part || part === "root") return "";
    const [a, b, c] = corners.subarray(t, t + 3);
    const [u, v, w] = [area(x, y, b, c), area(x, y, c, a), area(x, y, a, b)];
    const here = (at) => (u * at[a] + v * at[b] + w * at[c]) / (u + v + w);
    const value = field.log ? Math.exp(here(values)) : here(values);
    // Packing leaves a zero as a tiny number.
    const shown = !field.log && Math.abs(value) < field.values.step ? 0 : Number(value.toPrecision(3));
    const digits = shown && (Math.abs(shown) < 1e-3 || Math.abs(shown) >= 1e6) ? shown.toExponential() : shown;
    return `${digits} ${field.unit} at r/R ${here(radius).toFixed(2)}, x/c ${here(station).toFixed(2)}, ${part}`;
  }

  let last = null;
  canvas.addEventListener("pointerdown", (event) => {
    last = event;
    canvas.setPointerCapture(event.pointerId);
    byId("probe").textContent = probe(event);
  });
  canvas.addEventListener("lostpointercapture", () => (last = null));
  canvas.addEventListener("pointermove", (event) => {
    byId("probe").textContent = last || waiting ? "" : probe(event);
    if (!last) return;
    const moved = [event.clientX - last.clientX, event.clientY - last.clientY];
    last = event;
    if (!event.shiftKey) return turn(moved[0] / PIXELS_PER_RADIAN, moved[1] / PIXELS_PER_RADIAN);
    pan = pan.map((value, k) => value + (moved[k] * width) / canvas.clientWidth);
    drawSoon();
  });
  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (!step) return;
    event.preventDefault();
    turn(RADIANS_PER_KEY * step[0], RADIANS_PER_KEY * step[1]);
  });
  byId("field").addEventListener("change", () => {
    choose();
    draw();
  });
  for (const button of document.querySelectorAll(".controls button")) {
    button.addEventListener("click", () => {
      if (button.dataset.view) look(button.dataset.view);
      const next = Math.min(Math.max(zoom * (button.dataset.zoom || 1), LEAST_ZOOM), MOST_ZOOM);
      pan = pan.map((value) => (value * next) / zoom);
      zoom = next;
      draw();
    });
  }

  choose();
  look(field.spot ? field.spot.side : "face");
  draw();
})();
