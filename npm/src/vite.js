import { createVitePlugin } from "unplugin";
import { plugin } from "./plugin/index.js";

/**
 * Lets JavaScript import `.lambda` files.
 * @type {(options?: import("./plugin/options.js").Options) => import("vite").Plugin}
 */
const lambdac = /** @type {any} */ (createVitePlugin(plugin));

export default lambdac;
