#!/bin/sh
# Runs the command that this file is named after, on the Node inside Electron.
script=$(readlink -f -- "$0")
folder=${script%/bin/*}
# Older Electrons read this when they run as Node, whatever the fuse says.
unset NODE_OPTIONS
ELECTRON_RUN_AS_NODE=1 exec "$folder/plait" --require "$folder/resources/as-node.cjs" \
  -- "$folder/resources/app/dist/${script##*/}/index.cjs" "$@"
