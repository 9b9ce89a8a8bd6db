"""The laws as a project file gives them: validated keys that build the laws of `mudline.soil`."""
