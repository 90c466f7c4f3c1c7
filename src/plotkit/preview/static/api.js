// Talking to the server.

// Every request says which design it is for, and what its `seed: random` stands for.
export const design = { name: "", seed: 0 };

export async function post(path, body = {}, signal = undefined) {
  let response;
  try {
    const content = body instanceof Blob ? body : JSON.stringify(body);
    const headers = { "x-design": encodeURIComponent(design.name), "x-seed": design.seed, "x-folder": start.folder };
    response = await fetch(`api/${path}`, { method: "POST", headers, body: content, signal });
  } catch (error) {
    if (error.name === "AbortError") throw error;
    throw new Error("plotkit is not answering. Start `plotkit serve` again; your work is kept.");
  }
  if (!response.ok) {
    const refusal = await response.json().catch(() => ({ error: response.statusText }));
    throw Object.assign(new Error(refusal.error), { key: refusal.key, fixes: refusal.fixes });
  }
  return response;
}

export const ask = async (...request) => (await post(...request)).json();

// A header, and where the bytes after it start. The layout is described in wire.py.
export async function unpacked(response) {
  const buffer = await response.arrayBuffer();
  const start = 4 + new DataView(buffer).getUint32(0, true);
  return { header: JSON.parse(new TextDecoder().decode(buffer.slice(4, start))), buffer, start };
}

export async function sheetFrom(response) {
  const { header: sheet, buffer, start } = await unpacked(response);
  let at = start;
  const take = (Type, length) => {
    at += 4 * length;
    return new Type(buffer, at - 4 * length, length);
  };
  for (const layer of sheet.layers ?? []) {
    layer.points = take(Float32Array, 2 * layer.pointCount);
    layer.offsets = take(Uint32Array, layer.strokeCount + 1);
    if (sheet.stats) layer.times = take(Float32Array, layer.pointCount);
  }
  return sheet;
}

export const start = await (await fetch("api/start")).json();
