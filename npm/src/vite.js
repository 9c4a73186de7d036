import { createVitePlugin } from "unplugin";
import { plugin } from "./plugin/index.js";

const alone = /** @type {any} */ (createVitePlugin(plugin));

/**
 * Lets JavaScript import `.lambda` files.
 * @type {(options?: import("./plugin/options.js").Options) => import("vite").Plugin}
 */
const lambdac = (options) => ({
  ...alone(options),
  // A worker is a build of its own, which has only the plug-ins that are listed for it.
  config: () => ({ worker: { plugins: () => [alone(options)] } }),
});

export default lambdac;
