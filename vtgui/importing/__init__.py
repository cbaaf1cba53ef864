"""Opens files in the window, with the preview and the questions that they need."""

from vtgui.importing.steps import choose_folder, file_filter, import_into, open_path

__all__ = ["choose_folder", "file_filter", "import_into", "open_path"]
