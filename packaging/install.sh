#!/bin/sh
# Adds this folder's RapDesk to the user's applications menu, and opens .rapdesk files with it.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/mime/packages" "$data/icons/hicolor/256x256/apps"
{
    grep -v '^Exec=' "$here/rapdesk.desktop"
    printf 'Exec="%s/rapdesk" %%f\n' "$here"
} >"$data/applications/rapdesk.desktop"
cp "$here/rapdesk.xml" "$data/mime/packages/"
cp "$here/rapdesk.png" "$data/icons/hicolor/256x256/apps/"
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "RapDesk is in the applications menu. Run this again if you move $here."
