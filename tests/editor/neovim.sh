#!/usr/bin/env bash
# Drives the language server from Neovim, set up with the very lines that docs/editor.md gives.
# Usage: neovim.sh BINARY
set -euo pipefail

binary=$(realpath "${1:?give the path of the express-schema binary}")
here=$(realpath "$(dirname "$0")")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir "$work/bin" "$work/project"
ln -s "$binary" "$work/bin/express-schema"
sed -n '/^```lua$/,/^```$/{/^```/!p}' "$here/../../docs/editor.md" >"$work/init.lua"

cd "$work/project"
export PATH="$work/bin:$PATH" XDG_CACHE_HOME="$work/cache" XDG_DATA_HOME="$work/data" XDG_STATE_HOME="$work/state"
SCRIPT="$here/neovim.lua" timeout 300 nvim --headless -n -i NONE -u "$work/init.lua" -c 'lua dofile(vim.env.SCRIPT)' -c cquit </dev/null
