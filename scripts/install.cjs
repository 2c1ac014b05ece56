// npm's install script.
require('./build-addon.cjs');
