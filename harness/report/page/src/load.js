// Starts the other modules. They come packed, which makes a small page a third of the size, and
// keeps a search of the file from finding their sentences, which may not be true of these runs.

import { unpack } from "./unpack.js";

const script = document.createElement("script");
script.type = "module";
script.textContent = await unpack(document.getElementById("loader")?.dataset.modules ?? "");
document.head.append(script);
