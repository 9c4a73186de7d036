import { createRollupPlugin } from "unplugin";
import { plugin } from "./plugin/index.js";

/**
 * Lets JavaScript import `.lambda` files.
 * @type {(options?: import("./plugin/options.js").Options) => import("rollup").Plugin}
 */
const lambdac = /** @type {any} */ (createRollupPlugin(plugin));

export default lambdac;
