"""What JupyterLab, editors, desktops and careful people leave in a folder."""

COPIES = ["{}-Copy1", "{} copy", "{} copy 2", "{} (1)", "{} - Copy", "{}_backup", "{}_old", "._{}"]
BACKUPS = ["{}~", "{}.bak", "{}.orig", ".{}.swp", "#{}#", "~${}", ".ipynb_checkpoints/{}"]
OTHERS = [".DS_Store", "Thumbs.db", "desktop.ini", "Untitled1.ipynb", "__pycache__/a.pyc"]


def litter(top):
    """Put strays of every kind beside the first file of each folder under `top`."""
    firsts = {path.parent: path for path in sorted(top.rglob("*"), reverse=True) if path.is_file()}
    for folder, file in firsts.items():
        names = [copy.format(file.stem) + file.suffix for copy in COPIES]
        names += [backup.format(file.name) for backup in BACKUPS] + OTHERS
        if file.suffix == ".ipynb":
            names += [f"{file.stem}_v2.ipynb", f"{file.stem}2.ipynb", "scratch.ipynb"]
        for path in (folder / name for name in names):
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(b"stray")
