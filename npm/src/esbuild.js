import { createEsbuildPlugin } from "unplugin";
import { plugin } from "./plugin/index.js";

const alone = createEsbuildPlugin(plugin);

/**
 * Lets JavaScript import `.lambda` files.
 * @type {(options?: import("./plugin/options.js").Options) => import("esbuild").Plugin}
 */
const lambdac = (options) => ({
  ...alone(options),
  // Builds may overlap, and the hooks cannot tell which one calls them. So each gets a plug-in of its own.
  setup: (build) => alone(options).setup(build),
});

export default lambdac;
