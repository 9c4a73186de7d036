// One process, so that the tarball is installed once. `.ci/npm` runs it.

import "./api.js";
import "./command.js";
import "./plugin.js";
