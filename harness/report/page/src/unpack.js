// The inverse of `pack` in `data.rs`: JSON, compressed by gzip and set in base 64.

/** For browsers that do not have it built in.
 * @type {(text: string) => Uint8Array<ArrayBuffer>} */
function fromBase64(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

/** @type {(text: string) => Promise<any>} */
export function unpack(text) {
  const bytes = Reflect.get(Uint8Array, "fromBase64")?.(text) ?? fromBase64(text);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}
