// One process, so that the tarball is installed once. `.ci/npm` runs it.

import "./api.js";
import "./command.js";
import "./signals.js";
import "./plugin.js";
import "./builds.js";
import "./server.js";
import "./vitest.js";
import "./windows.js";
