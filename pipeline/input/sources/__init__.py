"""Where prints come from: paths, folders, open files, bytes and base64."""
