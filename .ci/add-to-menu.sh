#!/bin/sh
# Puts the portable AedesLab beside this file into the desktop's menu. Run it again after moving the folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
menu="${XDG_DATA_HOME:-$HOME/.local/share}/applications"
mkdir -p "$menu"
{
    grep -v -e '^Exec=' -e '^Icon=' "$here/aedeslab.desktop"
    printf 'Exec="%s/aedeslab" %%f\nIcon=%s/aedeslab.png\n' "$here" "$here"
} > "$menu/aedeslab.desktop"
echo "AedesLab is in the menu."
