import { createEsbuildPlugin } from "unplugin";
import { plugin } from "./plugin/index.js";

/**
 * Lets JavaScript import `.lambda` files.
 * @type {(options?: import("./plugin/options.js").Options) => import("esbuild").Plugin}
 */
const lambdac = createEsbuildPlugin(plugin);

export default lambdac;
